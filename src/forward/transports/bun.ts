// Bun.
import type { Send } from "../../core/send.js";
import { answerOf, isEmptyStatus, watchedUploadOf, withInit, withRequest } from "./fetch.js";
import type { Transport } from "./transport.js";

declare const Bun: {
  version: string;
  semver: { satisfies(version: string, range: string): boolean };
};

let isOlder: boolean | undefined;

/** The faults below were seen in 1.2 and 1.3, and are gone in 1.5. */
function isOld(): boolean {
  isOlder ??= Bun.semver.satisfies(Bun.version, "<1.5.0");
  return isOlder;
}

/** Bun decodes one coding. It passes over `identity` and empty members of a list. */
function isDecodable(encoding: string): boolean {
  if (isOld()) return /^(gzip|deflate|br|zstd)$/.test(encoding);
  const codings = encoding.toLowerCase().match(/[^\s,]+/g) ?? [];
  return /^((x-)?gzip|deflate|br|zstd)$/.test(`${codings.filter((name) => name !== "identity")}`);
}

const mayAskFor = (coding: string): boolean => /^(gzip|deflate|br|zstd|identity)$/.test(coding);

let own: object | undefined;

/** A mock or a bound function is native code too, but has no `preconnect` of its own. */
function isOwnFetch(fetch: object): boolean {
  if (fetch === own) return true;
  const source = Function.prototype.toString.call(fetch);
  if (!/^function fetch\(\) {\s+\[native code]/.test(source)) return false;
  if (Object.hasOwn(fetch, "preconnect")) own = fetch;
  return fetch === own;
}

export function bunTransport(fetch: Send, isGlobal: boolean): Transport {
  const isOwn = isGlobal && isOwnFetch(fetch);
  return {
    carriesWebSockets: false,
    canKeepEncoding: isOwn,
    // An old Bun checks a certificate against the `host` header.
    canSendHost: ({ protocol }) => protocol === "http:" || !isOld(),
    mayAskFor,
    decodes: (encoding, _accepted, keepsEncoding) => !keepsEncoding && isDecodable(encoding),
    prepare(call) {
      const upload = watchedUploadOf(call);
      const extra: { decompress?: false; keepalive?: false } = {};
      if (call.keepsEncoding) extra.decompress = false;
      // If an upload is answered early, the next call on an old Bun's connection often gets a 400.
      if (upload && isGlobal && isOld()) extra.keepalive = false;
      const send = (isOwn ? withInit : withRequest)(fetch, call, upload, extra);
      return async () => {
        const response = await send();
        // Its headers are writable, and a copy turns a body that has arrived into a costly stream.
        // But Bun's server corrects the headers of an encoded one by its own rules.
        const isServable =
          isOwn && !isEmptyStatus(response.status) && !response.headers.has("content-encoding");
        return isServable ? { response, isLocal: false } : answerOf(response);
      };
    },
  };
}
