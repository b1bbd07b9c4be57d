// Turns the upstream's response into one that is true for the client.
import type { Draft } from "../core/draft.js";
import { connectionNames, HOP_BY_HOP } from "../rules/hop-by-hop.js";
import { bodyOfUnknownLength } from "../runtimes/fetch.js";
import { responseInit } from "../runtimes/request.js";
import { type Asked, describeBody } from "./codings.js";

/** What a reason phrase may hold (RFC 9112 section 4). `fetch` can decode one into more. */
const REASON_PHRASE = /^[\t -~\x80-\xff]*$/;

function dropHopByHop(headers: Headers): void {
  const connection = headers.get("connection");
  // Most upstreams name nothing else.
  if (connection && connection !== "keep-alive") {
    for (const name of connectionNames(connection)) headers.delete(name);
  }
  for (const name of HOP_BY_HOP) headers.delete(name);
}

/** A response with writable headers, without those that belong to the upstream's connection. */
export function relay(response: Response, draft: Draft, asked: Asked): Response {
  const { status, statusText } = response;
  const isEmpty = status === 204 || status === 205 || status === 304;
  const init = REASON_PHRASE.test(statusText)
    ? responseInit(response)
    : { status, headers: new Headers(response.headers) };
  const copy = new Response(isEmpty ? null : response.body, init);
  const { headers } = copy;
  dropHopByHop(headers);
  describeBody(headers, response, draft, asked);
  const body =
    !isEmpty && draft.head.method === "HEAD" && !headers.has("content-length")
      ? bodyOfUnknownLength()
      : null;
  return body ? new Response(body, copy) : copy;
}
