// Paces an upload. An upstream may refuse it and close. A write then fails, and Node drops the socket
// with the answer unread, so the answer has to be read before the next write.
declare function setImmediate(callback: () => void): unknown;

/** An upload of more bytes than this waits once, for a refusal of its length. */
const LONG_UPLOAD = 1_048_576;
const REFUSAL_MILLISECONDS = 20;

/** Resolves when the sockets have been polled. One immediate can run before that. */
const polled = (): Promise<void> =>
  new Promise((resolve) => setImmediate(() => setImmediate(resolve)));

/** Whether the upstream wants no more of the upload (RFC 9112 section 9.5). */
export function isRefusal(status: number, headers: Headers): boolean {
  return status >= 400 && /\bclose\b/i.test(headers.get("connection") ?? "");
}

/** The pieces to write. It throws once the reader is released, so a part never looks whole. */
export async function* paced(
  reader: ReadableStreamDefaultReader,
  length: number,
  isRefused: () => boolean,
): AsyncGenerator<unknown> {
  for (let count = 0; ; count++) {
    const { done, value } = await reader.read();
    if (done) return;
    if (count === 1 && length > LONG_UPLOAD) {
      await new Promise((resolve) => setTimeout(resolve, REFUSAL_MILLISECONDS));
    }
    if (count > 0) await polled();
    if (isRefused()) await reader.closed;
    yield value;
  }
}
