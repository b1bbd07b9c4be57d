// Turns the upstream's response into one that is true for the client.

import { connectionNames, HOP_BY_HOP } from "../rules/hop-by-hop.js";
import { decodes } from "../runtimes/fetch.js";

/** Every `fetch` decodes some codings yet keeps `content-encoding`, and no two agree on which. */
function wasDecoded(request: Request, response: Response): boolean {
  const encoding = response.headers.get("content-encoding");
  // A response with no URL was made in this process and has passed through no decoder.
  return !!encoding && !!response.url && decodes(encoding, request);
}

/** A response with writable headers, without those that belong to the upstream's connection. */
export function relay(request: Request, response: Response): Response {
  // Only the same object carries the socket of an upgrade.
  if (response.status === 101) return response;
  const headers = new Headers(response.headers);
  for (const name of [...connectionNames(headers.get("connection")), ...HOP_BY_HOP]) {
    headers.delete(name);
  }
  if (wasDecoded(request, response)) {
    if (response.status === 206) throw new TypeError("A range of encoded bytes was decoded.");
    headers.delete("content-encoding");
    headers.delete("content-length");
    // A strong tag vouches for the encoded bytes (RFC 9110 section 8.8.3.3).
    const etag = headers.get("etag");
    if (etag?.startsWith('"')) headers.set("etag", `W/${etag}`);
  }
  const { status, statusText } = response;
  const body = [204, 205, 304].includes(status) ? null : response.body;
  return new Response(body, { status, statusText, headers });
}
