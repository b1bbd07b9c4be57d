// Questions about this runtime's Request and Response. Each is a function, so that it tree-shakes.
import * as bun from "./bun/request.js";
import * as deno from "./deno/request.js";
import * as denoResponse from "./deno/response.js";
import { isBun, isDeno, isNode, isWorkerd } from "./detect.js";
import * as node from "./node/request.js";
import * as workerd from "./workerd/request.js";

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

/** The init that makes `new Request(request, init)` lose nothing. */
export function losslessInit(request: Request): RequestInit | undefined {
  if (isNode) return node.copyInit(request);
  // The others differ only in the body, and the method is the cheapest sign that there is none.
  if (isWorkerd || request.method === "GET") return undefined;
  return isBun ? bun.copyInit(request) : deno.copyInit(request);
}

/** A copy of a native request at another URL, where the constructor can make one in one step. */
export function copyToUrl(request: Request, url: string): Request | undefined {
  return isWorkerd ? workerd.copyToUrl(request, url) : undefined;
}

/** Keeps `value` for as long as `anchor` lives, where collecting it early would break something. */
export function keepAlive(value: object, anchor: object): void {
  if (isNode) node.keepAlive(value, anchor);
}

/** What stands between two cookies in a request's `cookie` header. */
export function cookieSeparator(): string | RegExp {
  return isWorkerd ? workerd.COOKIE_SEPARATOR : ";";
}

/** The init for a copy of a response that has writable headers. */
export function responseInit(response: Response): ResponseInit {
  return isNode ? node.responseInit(response) : response;
}

/** Whether a copy of this response would claim an encoding that its body no longer has. */
export function hidesDecoding(response: Response, isRange: boolean): boolean {
  return isDeno && denoResponse.hidesDecoding(response, isRange);
}

/** Whether the server has closed this request, after which no plain copy can be made of it. */
export function isClosed(request: Request): boolean {
  return isDeno && deno.isClosed(request);
}
