// Node, straight through the global dispatcher. Most of the time of Node's fetch goes to the steps
// of the Fetch standard around that, which a gateway does not want.
import { unlessAborted } from "../../../core/abort.js";
import { assertUnread, isBodiless } from "../../../core/copy.js";
import type { Draft } from "../../../core/draft.js";
import type { Upstream } from "../../target.js";
import { isEmptyStatus, reasonOf, watchedUploadOf } from "../fetch.js";
import type { Answer, Call, Needs, Transport } from "../transport.js";
import { streamOf } from "./body.js";
import { canDecode, decode } from "./decode.js";
import { Exchange, type Head, type Outgoing } from "./exchange.js";
import {
  type Dispatcher,
  globalDispatcher,
  heededFields,
  isDecodable,
  isOwnFetch,
  mayAskFor,
  nextTurn,
  UNDICI,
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

async function send(call: Call, upload: Outgoing["upload"]): Promise<Answer> {
  const { draft, upstream, path, deadline } = call;
  const { request } = draft;
  const dispatcher = globalDispatcher(1) as Dispatcher;
  const exchange = new Exchange();
  if (deadline) deadline.onPass = (reason) => exchange.cancel(reason);
  // Calls that leave together wake the upstream once, which saves up to a quarter of the processor
  // time. The undici of today's Node 22 and later waits by itself.
  if (UNDICI < 6025) await nextTurn();
  const { origin } = upstream;
  const head = await exchange.send(dispatcher, {
    origin,
    path,
    headers: recordOf(draft),
    upload,
    request,
  });
  const { status, statusText, headers } = head;
  const init = { status, statusText: reasonOf(statusText), headers };
  return { response: new Response(bodyOf(exchange, head, call), init), isLocal: false };
}

/** An upload up to this length is read whole. A server's light request then builds no stream. */
const MOST_READ_WHOLE = 65_536;

async function prepareShort(call: Call): Promise<() => Promise<Answer>> {
  const { draft } = call;
  const { request } = draft;
  if (request.bodyUsed) assertUnread(request);
  try {
    const bytes = new Uint8Array(await unlessAborted(request.arrayBuffer(), request.signal));
    // A request that code has made may have the header and no body.
    if (bytes.length === 0) draft.write("content-length", null);
    return () => send(call, bytes);
  } catch (error) {
    if (!request.bodyUsed) assertUnread(request);
    return () => Promise.reject(error);
  }
}

export const dispatcherTransport: Transport = {
  carriesWebSockets: false,
  canKeepEncoding: true,
  canSendHost,
  mayAskFor: (coding) => mayAskFor(coding) && canDecode(),
  decodes,
  prepare(call) {
    const { draft, upstream } = call;
    if (draft.get("host") !== null && !canSendHost(upstream)) draft.write("host", null);
    const length = Number(draft.source.get("content-length"));
    const isShort = length > 0 && length <= MOST_READ_WHOLE && !isBodiless(draft.head.method);
    if (isShort) return prepareShort(call);
    const upload = watchedUploadOf(call);
    return () => send(call, upload);
  },
};
