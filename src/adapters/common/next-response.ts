// Next.js middleware cannot hand on a request. It answers with a response whose headers tell Next
// to go on, and with what. These are the headers that `NextResponse.next` and `rewrite` write.
import { originalRequest } from "../../core/original.js";

export const GO_ON = "x-middleware-next";
const REWRITE = "x-middleware-rewrite";
export const NAMES = "x-middleware-override-headers";
export const PREFIX = "x-middleware-request-";

/** Makes a middleware's result hand the rewritten request to the page. A final answer stays. */
export function handOn<Result>(result: Result, request: Request): Result | Response {
  const given = (result || new Response(null, { headers: { [GO_ON]: "1" } })) as Response;
  const destination = given.headers?.get(REWRITE);
  if (!destination && !given.headers?.has(GO_ON)) return result;

  // A copy, since a middleware may give the same response to every request.
  const response = new (given.constructor as typeof Response)(null, given);
  const { headers } = response;
  if (!headers.has(NAMES)) {
    for (const [name, value] of request.headers) headers.set(PREFIX + name, value);
    headers.set(NAMES, [...request.headers.keys()].join());
  }
  // Next ignores an empty list, and would pass on all that the client sent.
  if (!headers.get(NAMES)) headers.set(NAMES, ",");

  const sent = new URL(originalRequest(request).url);
  const shown = new URL(request.url);
  if (destination || shown.search !== sent.search) {
    const url = new URL(destination || shown);
    const { protocol, hostname, port } = sent;
    // Next would proxy a rewrite to the public origin as if that were another server.
    if (url.origin === shown.origin) Object.assign(url, { protocol, hostname, port });
    headers.delete(GO_ON);
    headers.set(REWRITE, url.href);
  }
  return response;
}
