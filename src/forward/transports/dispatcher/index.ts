// Node, straight through the global dispatcher. Most of the time of Node's fetch goes to the steps
// of the Fetch standard around that, which a gateway does not want.
import type { Draft } from "../../../core/draft.js";
import type { Upstream } from "../../target.js";
import { isEmptyStatus, reasonOf, watchedUploadOf } from "../fetch.js";
import type { Call, Needs, Transport } from "../transport.js";
import { streamOf } from "./body.js";
import { canDecode, decode } from "./decode.js";
import { Exchange, type Head } from "./exchange.js";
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
export function canDispatch(request: Request, needs: Needs): boolean {
  // With no zlib only `fetch` can decode. A host matters more, since `identity` can be asked for.
  if (needs.decoding && !needs.host && !canDecode()) return false;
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

function decodes(encoding: string, _accepted: string, keepsEncoding: boolean): boolean {
  return !keepsEncoding && isDecodable(encoding) && canDecode();
}

function bodyOf(exchange: Exchange, head: Head, { draft, keepsEncoding }: Call): BodyInit | null {
  const { method, signal } = draft.request;
  if (method === "HEAD" || isEmptyStatus(head.status)) {
    exchange.cancel();
    return null;
  }
  const encoding = head.headers.get("content-encoding");
  return encoding && decodes(encoding, "", keepsEncoding)
    ? streamOf(decode(exchange, encoding, signal))
    : (exchange.whole() ?? streamOf(exchange));
}

export const dispatcherTransport: Transport = {
  carriesWebSockets: false,
  canKeepEncoding: true,
  canSendHost,
  mayAskFor: (coding) => mayAskFor(coding) && canDecode(),
  decodes,
  prepare(call) {
    const { draft, upstream, path, deadline } = call;
    const { request } = draft;
    if (draft.get("host") !== null && !canSendHost(upstream)) draft.write("host", null);
    const upload = watchedUploadOf(call);
    const signal = deadline?.signal ?? request.signal;
    return async () => {
      const { method } = request;
      const headers = recordOf(draft);
      const { origin } = upstream;
      const outgoing = { origin, path, method, headers, upload, signal, request };
      const exchange = new Exchange();
      const head = await exchange.send(globalDispatcher(1) as Dispatcher, outgoing);
      const init = { ...head, statusText: reasonOf(head.statusText) };
      return { response: new Response(bodyOf(exchange, head, call), init), isLocal: false };
    };
  },
};
