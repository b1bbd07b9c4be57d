// Cloudflare Workers.
import { applyEdits, build, copyRequest, fieldsOf, isBodiless } from "../../core/copy.js";
import type { Send } from "../../core/send.js";
import { answerOf, lengthOf, signalOf, uploadOf, urlOf } from "./fetch.js";
import type { Call, Transport } from "./transport.js";

declare const Cloudflare: { compatibilityFlags?: Record<string, boolean> } | undefined;
declare const FixedLengthStream: new (length: number) => TransformStream;
declare const IdentityTransformStream: new () => TransformStream;

/** Brotli is decoded from the compatibility date 2024-04-29, unless a flag says otherwise. */
function isDecodable(encoding: string): boolean {
  if (encoding !== "br") return encoding === "gzip";
  return (
    typeof Cloudflare !== "undefined" && !!Cloudflare?.compatibilityFlags?.brotli_content_encoding
  );
}

const mayAskFor = (coding: string): boolean =>
  isDecodable(coding) || /^(deflate|zstd|identity)$/.test(coding);

let own: object | undefined;

function isOwnFetch(fetch: object): boolean {
  if (fetch === own) return true;
  if (/^function fetch\(\) {\s+\[native code]/.test(Function.prototype.toString.call(fetch)))
    own = fetch;
  return fetch === own;
}

function requestFor(call: Call): Request {
  const { draft, deadline } = call;
  const { request } = draft;
  const upload = uploadOf(draft, true);
  const init: RequestInit = { redirect: "manual", ...(deadline && { signal: signalOf(call) }) };
  if (deadline && upload && !isBodiless(request.method)) {
    // workerd takes an upload's length from its stream, and ignores the header.
    const length = lengthOf(draft);
    const pipe =
      length === undefined ? new IdentityTransformStream() : new FixedLengthStream(length);
    const body = deadline.watch(upload, pipe);
    return new Request(urlOf(call), { ...fieldsOf(request, null), ...init, body });
  }
  // Only a whole copy keeps the body of a GET, and it cannot change the URL and the init at once.
  const copy = copyRequest(request, urlOf(call));
  return copy.redirect === "manual" && !deadline ? copy : new Request(copy, init);
}

export function workerdTransport(fetch: Send, isGlobal: boolean): Transport {
  return {
    carriesWebSockets: true,
    // workerd decodes only a body that is read, and passes any other through.
    canKeepEncoding: true,
    canSendHost: () => false,
    mayAskFor,
    decodes: (encoding, _accepted, keepsEncoding) => !keepsEncoding && isDecodable(encoding),
    prepare(call) {
      const next = requestFor(call);
      // `build` marks the request for later rules. That costs, and the runtime's fetch runs none.
      if (isGlobal && isOwnFetch(fetch)) applyEdits(next.headers, call.draft);
      else build(call.draft, next);
      return async () => answerOf(await fetch(next));
    },
  };
}
