// Every `fetch` decodes some codings yet keeps `content-encoding`, and no two agree on which. This
// file picks what to ask the upstream for, and keeps the response's headers true to its bytes.
import type { Draft } from "../core/draft.js";
import { listOf } from "../core/text.js";
import type { Transport } from "./transports/transport.js";

/** What the upstream was asked for. */
export interface Asked {
  readonly transport: Transport;
  /** Whether the transport leaves a compressed body as it is. */
  readonly keepsEncoding: boolean;
  /** The `accept-encoding` that was sent. */
  readonly accepted: string;
}

/** These describe the encoded bytes. The digests are those of RFC 9530 and their forerunners. */
const OF_ENCODED_BYTES = [
  "content-encoding",
  "content-length",
  "content-digest",
  "repr-digest",
  "digest",
  "content-md5",
];

const REFUSED = /;q=0(\.0*)?$/;
const membersOf = (accepted: string): string[] => listOf(accepted.replace(/[ \t]/g, ""));
const codingOf = (member: string): string => member.split(";", 1)[0] as string;

function withKnownCodings(accepted: string, { mayAskFor }: Transport): string {
  const members = membersOf(accepted);
  // `*` is not a known coding either: it would let the upstream choose any.
  const known = members.filter((member) => mayAskFor(codingOf(member)) || REFUSED.test(member));
  if (known.every((member) => REFUSED.test(member))) return "identity";
  return known.length === members.length ? accepted : known.join(", ");
}

/** Nearly all clients send one of a few values, so the last answer is kept. */
let last: { accepted: string; mayAskFor: unknown; known: string } | undefined;

/** Writes `accept-encoding`, so that `fetch` never adds its own. */
export function askForCodings(draft: Draft, transport: Transport, decode: boolean): Asked {
  const keepsEncoding = !decode && transport.canKeepEncoding;
  const sent = draft.get("accept-encoding");
  let accepted = sent || "identity";
  if (!keepsEncoding) {
    const { mayAskFor } = transport;
    if (accepted !== last?.accepted || mayAskFor !== last.mayAskFor) {
      last = { accepted, mayAskFor, known: withKnownCodings(accepted, transport) };
    }
    // A range counts encoded bytes, so it cannot be decoded.
    accepted = decode && draft.get("range") === null ? last.known : "identity";
  }
  if (accepted !== sent) draft.write("accept-encoding", accepted);
  return { transport, keepsEncoding, accepted };
}

/** A strong tag vouches for the encoded bytes (RFC 9110 section 8.8.3.3). */
function weakenTag(headers: Headers): void {
  const etag = headers.get("etag");
  if (etag?.startsWith('"')) headers.set("etag", `W/${etag}`);
}

/**
 * Whether the 200 that a 304 stands for was decoded. A 304 seldom names its encoding, but the form
 * in which the client holds the tag tells. A client that sent only a date leaves `Vary` as the sign.
 */
function confirmsDecoded(headers: Headers, draft: Draft, asked: Asked): boolean | undefined {
  const { transport, accepted } = asked;
  const etag = headers.get("etag");
  const held: string[] = draft.get("if-none-match")?.match(/(W\/)?"[^"]*"/g) ?? [];
  if (etag && held.includes(etag)) return false;
  if (held.includes(`W/${etag}`)) return true;
  if (headers.has("content-encoding")) return undefined;
  return (
    listOf(headers.get("vary")).includes("accept-encoding") &&
    membersOf(accepted).some(
      (member) => !REFUSED.test(member) && transport.decodes(codingOf(member), accepted, false),
    )
  );
}

/** Corrects `headers`, which are a copy of the response's, for what `fetch` did to its body. */
export function describeBody(headers: Headers, status: number, draft: Draft, asked: Asked): void {
  const { transport, keepsEncoding, accepted } = asked;
  const encoding = headers.get("content-encoding");
  const isDecoded = !!encoding && transport.decodes(encoding, accepted, keepsEncoding);
  if (isDecoded && status === 206) throw new TypeError("A range of encoded bytes was decoded.");
  const isWeak =
    status === 304 && !keepsEncoding ? confirmsDecoded(headers, draft, asked) : undefined;
  if (isWeak ?? isDecoded) weakenTag(headers);
  if (isWeak || isDecoded) for (const name of OF_ENCODED_BYTES) headers.delete(name);
}
