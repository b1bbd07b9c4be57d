// Builds the request that `forward` sends.
import { assertUnread, build, copyRequest, fieldsOf } from "../core/copy.js";
import type { Draft } from "../core/draft.js";
import { listOf } from "../core/text.js";
import { conditionalInit, mayAskFor, sendsGetBodies } from "../runtimes/fetch.js";

/** Asks only for codings that will not be corrupted when `fetch` decodes them. */
function limitEncodings(draft: Draft): void {
  if (draft.get("range") !== null) {
    // A range counts encoded bytes.
    draft.write("accept-encoding", "identity");
  } else {
    const accepted = listOf(draft.get("accept-encoding")?.replaceAll(" ", ""));
    const safe = accepted.filter(mayAskFor);
    if (safe.length < accepted.length)
      draft.write("accept-encoding", safe.join(", ") || "identity");
  }
}

export function hopRequest(draft: Draft, url: string): Request {
  const { request } = draft;
  assertUnread(request);
  limitEncodings(draft);
  const isEmpty = draft.source.get("content-length") === "0";
  // Most runtimes drop the body of a GET, and the upstream would wait for it.
  if (!request.body && !isEmpty) draft.write("content-length", null);

  // Redirects go back to the client. A whole copy cannot change the URL and the init in one step.
  if (sendsGetBodies())
    return build(draft, new Request(copyRequest(request, url), { redirect: "manual" }));
  // Deno would send an empty stream in chunks.
  const body = isEmpty ? null : request.body;
  const init: RequestInit = { ...fieldsOf(request, body), redirect: "manual" };
  const isConditional = draft.get("if-none-match") ?? draft.get("if-modified-since");
  if (isConditional) Object.assign(init, conditionalInit());
  return build(draft, new Request(url, init));
}
