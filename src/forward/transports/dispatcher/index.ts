// Node, straight through the global dispatcher. Most of the time of Node's fetch goes to the steps
// of the Fetch standard around that, which a gateway does not want.
import type { Draft } from "../../../core/draft.js";
import type { Upstream } from "../../target.js";
import { reasonOf, watchedUploadOf } from "../fetch.js";
import type { Transport } from "../transport.js";
import { decode } from "./decode.js";
import { exchange } from "./exchange.js";
import {
  type Dispatcher,
  globalDispatcher,
  heededFields,
  isDecodable,
  isOwnFetch,
  mayAskFor,
} from "./undici.js";

declare const process: { versions: { node: string } };

/** Whether the dispatcher can stand in for the global `fetch`. */
export function canDispatch(request: Request): boolean {
  // Node loads undici, which sets the dispatcher, when one of its classes is first named.
  return isOwnFetch(fetch) && !!Headers && !!globalDispatcher(1) && !heededFields(request);
}

/** undici checks the `host` header unless it is given a name, and from Node 25 an address is none. */
function canSendHost({ protocol, hostname }: Upstream): boolean {
  if (protocol === "http:" || !/^(\[|[\d.]+$)/.test(hostname)) return true;
  return Number.parseInt(process.versions.node, 10) < 25;
}

/** The headers as the rules left them. */
function recordOf(draft: Draft): Record<string, string> {
  const record: Record<string, string> = {};
  for (const [given, value] of draft.source as Headers) {
    const name = given.toLowerCase();
    // Only `set-cookie` can come twice.
    if (!draft.edit(name)) record[name] = name === "set-cookie" ? `${draft.get(name)}` : value;
  }
  for (const edit of draft.edits) {
    if (edit.value !== null && edit === draft.edit(edit.name)) record[edit.name] = edit.value;
  }
  return record;
}

export const dispatcherTransport: Transport = {
  carriesWebSockets: false,
  canKeepEncoding: true,
  canSendHost,
  mayAskFor,
  decodes: (encoding, _accepted, keepsEncoding) => !keepsEncoding && isDecodable(encoding),
  prepare(call) {
    const { draft, upstream, path, deadline } = call;
    const { request } = draft;
    if (draft.get("host") !== null && !canSendHost(upstream)) draft.write("host", null);
    const upload = watchedUploadOf(call);
    const signal = deadline?.signal ?? request.signal;
    return async () => {
      const answer = await exchange(globalDispatcher(1) as Dispatcher, {
        origin: upstream.origin,
        path,
        method: request.method,
        headers: recordOf(draft),
        upload,
        signal,
        source: request,
      });
      const { status, headers } = answer;
      const encoding = call.keepsEncoding ? null : headers.get("content-encoding");
      const body =
        answer.body && encoding && isDecodable(encoding)
          ? await decode(fetch, answer.body, encoding, signal)
          : answer.body;
      const statusText = reasonOf(answer.statusText);
      return { response: new Response(body, { status, statusText, headers }), isLocal: false };
    };
  },
};
