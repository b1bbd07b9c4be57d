// Questions about this runtime's Request and Response. Each is a function, so that it tree-shakes.
import { isBun, isDeno, isNode, isWorkerd } from "./detect.js";

/** Gives the request that the server handed in, for that request or any copy of it. */
export type OriginalOf = (request: Request) => Request;

/** Whether `new Request(input)` copies hidden state, and not what the input's properties show. */
export function copiesHiddenState(): boolean {
  return isNode || isDeno;
}

/** Whether `new Request(input)` throws by itself when the input's body was already read. */
export function refusesUsedBody(): boolean {
  return !isBun;
}

/** Whether the runtime serves this method, though its Request constructor refuses it. */
export function isForbidden(method: string): boolean {
  return (isNode || isDeno) && /^(TRACE|TRACK|CONNECT)$/.test(method);
}

/** Node resets the referrer and its policy in a copy. Version 24 does so even with no init. */
function nodeCopyInit({ referrer, referrerPolicy }: Request): RequestInit | undefined {
  return referrer !== "about:client" || referrerPolicy ? { referrer, referrerPolicy } : undefined;
}

/** On Bun, a plain copy tees the body, and holds a whole upload in the branch that nobody reads. */
export function bunCopyInit(request: Request): RequestInit | undefined {
  const length = request.headers.get("content-length");
  // Up to 64 KiB, holding a body twice costs less than making its stream.
  const body = length && +length <= 65536 ? null : request.body;
  // Up to Bun 1.3, an init with no method can make the copy a GET.
  return body ? { body, method: request.method } : undefined;
}

/** On Deno, a plain copy pipes the body through a new stream, which has no length. */
function denoCopyInit(request: Request): RequestInit | undefined {
  const body = request.headers.has("content-length") && request.body;
  return body ? { body } : undefined;
}

/** The init that makes `new Request(request, init)` lose nothing. */
export function losslessInit(request: Request): RequestInit | undefined {
  if (isNode) return nodeCopyInit(request);
  // The others differ only in the body, and the method is the cheapest sign that there is none.
  if (isWorkerd || request.method === "GET") return undefined;
  return isBun ? bunCopyInit(request) : denoCopyInit(request);
}

/** A copy of a native request at another URL, where the constructor can make one in one step. */
export function copyToUrl(request: Request, url: string): Request | undefined {
  // On workerd, only a Request as the init keeps the body of a GET.
  return isWorkerd ? new Request(url, request) : undefined;
}

// A property, because a WeakMap would keep every request past the collector's cheap young pass.
const KEPT: unique symbol = /* @__PURE__ */ Symbol("reheader.kept");

/**
 * Keeps `value` for as long as `anchor` lives. On Node, a Request that has been collected stops
 * passing on its abort, and a Response cancels its unread body. The anchor must not be the signal
 * that a request follows: Node holds that until the request is collected, so neither would be freed.
 */
export function keepAlive(value: object, anchor: object): void {
  if (isNode) Reflect.set(anchor, KEPT, value);
}

/** workerd joins repeated `Cookie` lines with a comma, so a comma can end a cookie too. */
const WORKERD_SEPARATOR = /;|, (?=[^\s;,=]+=)/;

/** What stands between two cookies in a request's `cookie` header. */
export function cookieSeparator(): string | RegExp {
  return isWorkerd ? WORKERD_SEPARATOR : ";";
}

/** The init for a copy of a response that has writable headers. */
export function responseInit(response: Response): ResponseInit {
  if (!isNode) return response;
  // Given a Response as the init, the class that @hono/node-server installs reuses its headers.
  const { status, statusText, headers } = response;
  return { status, statusText, headers: new Headers(headers) };
}

/** Whether the server has closed this request, after which no plain copy can be made of it. */
export function isClosed(request: Request): boolean {
  if (!isDeno) return false;
  try {
    // Deno closes a request when it has answered or upgraded it, and `body` then throws.
    request.body;
    return false;
  } catch {
    return true;
  }
}
