// Paces an upload. An upstream may refuse it and close. A write then fails, and Node drops the socket
// with the answer unread, so the answer has to be read before the next write.
import { nextTurn } from "./undici.js";

declare const Buffer: { concat(pieces: Uint8Array[]): Uint8Array; from(text: string): Uint8Array };

/** An upload of more bytes than this waits once, for a refusal of its length. */
const LONG_UPLOAD = 1_048_576;
const REFUSAL_MILLISECONDS = 20;
/** How long a refusal gets to end. Some upstreams end theirs only after the whole upload. */
const ANSWER_MILLISECONDS = 100;
/** The most bytes that are gathered during one wait. */
const MOST_GATHERED = 1_048_576;

const sleep = (milliseconds: number): Promise<undefined> =>
  new Promise((resolve) => setTimeout(resolve, milliseconds));

/** Resolves when the sockets have been polled. One turn can end before that. */
const polled = (): Promise<undefined> => nextTurn().then(nextTurn);

/** Whether the upstream wants no more of the upload (RFC 9112 section 9.5). */
export function isRefusal(status: number, headers: Headers): boolean {
  return status >= 400 && /\bclose\b/i.test(headers.get("connection") ?? "");
}

/** The pieces to write. It throws once the reader is released, so a part never looks whole. */
export async function* paced(
  reader: ReadableStreamDefaultReader<Uint8Array | string>,
  length: number,
  isRefused: () => boolean,
): AsyncGenerator<Uint8Array> {
  const read = async (): Promise<Uint8Array | undefined> => {
    const { value } = await reader.read();
    return typeof value === "string" ? Buffer.from(value) : value;
  };
  const first = await read();
  if (!first) return;
  yield first;
  let hasHeldBack = false;
  let isDue = length > LONG_UPLOAD;
  for (let next = read(); await next; isDue = false) {
    const wait = isDue ? sleep(REFUSAL_MILLISECONDS).then(polled) : polled();
    // Reading goes on meanwhile, or each piece would cost two turns of a loop that may be busy.
    const pieces: Uint8Array[] = [];
    for (let size = 0, piece = await next; piece; ) {
      pieces.push(piece);
      size += piece.length;
      next = read();
      next.catch(() => {});
      piece = size < MOST_GATHERED ? await Promise.race([wait, next]) : await wait;
    }
    await wait;
    if (!hasHeldBack && isRefused()) {
      hasHeldBack = true;
      await sleep(ANSWER_MILLISECONDS);
    }
    // In one write, since each of several could be the one that fails.
    yield pieces.length === 1 ? (pieces[0] as Uint8Array) : Buffer.concat(pieces);
  }
}
