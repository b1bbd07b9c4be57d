import { BUILT_FROM, firstDraft, type Rewritten } from "./draft.js";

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
  const draft = (request as Rewritten)?.[BUILT_FROM];
  return draft ? firstDraft(draft).request : request;
}
