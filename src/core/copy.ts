// Makes the one new Request, with the workarounds that each runtime's constructor needs.
import { BUILT_FROM, type Draft, type Rewritten } from "./draft.js";
import { isBun, isDeno, isNode, isWorkerd } from "./runtime.js";

/** What a rebuilt request takes from the input, beside its URL, method, headers, signal and body. */
const FIELDS = [
  "redirect",
  "referrer",
  "referrerPolicy",
  "cache",
  "credentials",
  "integrity",
  "mode",
  "keepalive",
  "cf",
];

type Getter = (this: Request) => unknown;

function getterOf(object: object, key: string): Getter {
  return (object as { __lookupGetter__(key: string): Getter }).__lookupGetter__(key);
}

let getters: Getter[] | undefined;

/** Whether the constructor would copy what this request shows, and not some state behind it. */
export function isNative(request: Request): boolean {
  // Bun and workerd read a look-alike by its properties, or refuse it.
  if (isBun || isWorkerd) return !Object.hasOwn(request, "headers");
  getters ??= ["headers", "url", "method"].map((key) => getterOf(Request.prototype, key));
  const [headers, url, method] = getters as [Getter, Getter, Getter];
  // The first test spares a look-alike a thrown error. The others find a Proxy that overrides.
  return (
    getterOf(request, "headers") === headers &&
    headers.call(request) === request.headers &&
    url.call(request) === request.url &&
    method.call(request) === request.method
  );
}

/** The init that makes `new Request(request, init)` lose nothing. */
export function losslessInit(request: Request): RequestInit | undefined {
  // Bun would tee the body, and buffer a whole upload in the branch that nobody reads. Deno would
  // pipe it through a new stream that has no length.
  if (isBun || (isDeno && request.headers.has("content-length"))) {
    const { body } = request;
    return body ? { body } : undefined;
  }
  if (isNode) {
    // Node resets these two; version 24 does so even with no init.
    const { referrer, referrerPolicy } = request;
    if (referrer !== "about:client" || referrerPolicy) return { referrer, referrerPolicy };
  }
  return undefined;
}

/** The request as a plain init, which any implementation of Fetch understands. */
export function fieldsOf(request: Request, body: BodyInit | null): RequestInit {
  const { method, headers, signal } = request;
  // Node and Deno serve methods that their constructor refuses; `rebuild` puts the name back.
  if (isForbidden(method)) return { headers, signal };
  const init: Record<string, unknown> = { method, headers, signal, duplex: "half" };
  for (const key of FIELDS) init[key] = request[key as keyof Request];
  if (body && method !== "GET" && method !== "HEAD") {
    init.body = body;
    // Node refuses a stream as the body of a keepalive or no-cors request.
    init.keepalive = false;
    if (init.mode === "no-cors") init.mode = "cors";
  }
  return init;
}

export function isForbidden(method: string): boolean {
  return (isNode || isDeno) && /^(TRACE|TRACK|CONNECT)$/.test(method);
}

/** Builds a request field by field. */
export function rebuild(request: Request, url: string | undefined, body: BodyInit | null): Request {
  const copy = new Request(url ?? request.url, fieldsOf(request, body));
  const { method } = request;
  return copy.method === method ? copy : Object.defineProperty(copy, "method", { value: method });
}

export function assertUnread(request: Request): void {
  if (request.bodyUsed || request.body?.locked) {
    throw new TypeError("The request's body was already read. Rewrite first, or read a clone().");
  }
}

/**
 * A native copy with writable headers; the body moves to it. `Request` is looked up at each call
 * because @hono/node-server replaces it at start.
 */
export function copyRequest(request: Request, url?: string): Request {
  // Elsewhere the constructor refuses a used body by itself, which spares a native read.
  if (isBun || url) assertUnread(request);
  try {
    if (isNative(request)) {
      if (!url) return new Request(request, losslessInit(request));
      // On workerd only a Request as the init keeps the body of a GET.
      if (isWorkerd) return new Request(url, request);
    }
  } catch {
    // A look-alike or a used body. The lines below tell them apart.
  }
  assertUnread(request);
  return rebuild(request, url, request.body);
}

/** Applies a draft to a fresh copy of its request. */
export function build(
  draft: Draft,
  copy: Rewritten = copyRequest(draft.request, draft.url),
): Request {
  const { headers } = copy;
  for (const { name, value } of draft.edits) {
    if (value === null) headers.delete(name);
    else headers.set(name, value);
  }
  // This link also keeps the input alive, without which Node stops passing on its abort.
  copy[BUILT_FROM] = draft;
  return copy;
}
