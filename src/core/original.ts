import { BUILT_FROM, type Rewritten } from "./draft.js";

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
