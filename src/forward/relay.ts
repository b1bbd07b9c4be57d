// Turns the upstream's answer into one that is true for the client.
import type { Draft } from "../core/draft.js";
import { type Asked, describeBody } from "./codings.js";
import { stripResponseHop } from "./strip.js";
import { isEmptyStatus } from "./transports/fetch.js";
import type { Answer } from "./transports/transport.js";

/** The response without the headers that belong to the upstream's connection, or to other bytes. */
export function relay({ response, isLocal }: Answer, draft: Draft, asked: Asked): Response {
  const { status, headers } = response;
  stripResponseHop(headers);
  if (!isLocal && (status === 304 || headers.has("content-encoding"))) {
    describeBody(headers, status, draft, asked);
  }
  const lacksLength =
    draft.head.method === "HEAD" && !isEmptyStatus(status) && !headers.has("content-length");
  const body = lacksLength && asked.transport.bodyOfHead?.();
  return body ? new Response(body, response) : response;
}
