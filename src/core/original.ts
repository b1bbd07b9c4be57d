import { BUILT_FROM, type Rewritten } from "./draft.js";
import { isNode } from "./runtime.js";

/**
 * The request that the runtime handed in, through any number of rewrites. Other requests come
 * back as they are. Its headers are the client's own, so do not read an identity from it.
 *
 * @example
 * ```ts
 * import { originalRequest, withHeaders } from "reheader";
 *
 * const request = new Request("https://api.example/");
 * originalRequest(withHeaders(request, { "x-tenant": "acme" })) === request; // true
 * ```
 */
export function originalRequest(request: Request): Request {
  let original: Rewritten = request;
  while (original?.[BUILT_FROM]) original = original[BUILT_FROM].request;
  return original;
}

const anchored: WeakMap<object, Request> = /* @__PURE__ */ new WeakMap();

/**
 * On Node a request's signal stops firing once the request is collected, so this keeps it for as
 * long as `anchor` lives. The anchor must not be the input's signal: Node holds that signal until
 * the copy is collected, and neither would ever be freed.
 */
export function keepAlive(request: Request, anchor: object): void {
  if (isNode) anchored.set(anchor, request);
}
