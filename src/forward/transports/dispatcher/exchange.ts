// One call through the global dispatcher.
import type { Dispatcher, Handler, Line } from "./undici.js";
import { isRefusal, paced } from "./upload.js";

type Bytes = Uint8Array<ArrayBuffer>;

declare const Buffer: { concat(chunks: Uint8Array[]): Bytes };
declare function setImmediate(callback: () => void): unknown;
declare function clearImmediate(immediate: unknown): void;

/** What is sent. */
export interface Call {
  readonly origin: string;
  /** With the query. */
  readonly path: string;
  readonly method: string;
  readonly headers: Record<string, string>;
  readonly upload: ReadableStream | null;
  readonly signal: AbortSignal | undefined;
  /** The request. Once it is collected, its signal no longer follows the client's. */
  readonly source: object;
}

/** The upstream's answer. A body that came with the headers is bytes, which cost less to send on. */
export interface Answer {
  readonly status: number;
  readonly statusText: string;
  readonly headers: Headers;
  readonly body: ReadableStream<Uint8Array> | Bytes | null;
}

/** The upstream is paused while this many bytes wait for a reader. */
const MOST_WAITING = 131_072;

function addLine(headers: Headers, name: string, value: Line): void {
  if (Array.isArray(value)) for (const each of value) addLine(headers, name, each);
  else headers.append(name, value.toString("latin1"));
}

function headersOf(lines: Line[]): Headers {
  const headers = new Headers();
  for (let at = 0; at < lines.length; at += 2)
    addLine(headers, `${lines[at]}`, lines[at + 1] as Line);
  return headers;
}

class Exchange implements Handler {
  readonly #call: Call;
  readonly #resolve: (answer: Answer) => void;
  readonly #reject: (error: unknown) => void;
  #upload: ReadableStreamDefaultReader | undefined;
  #head: Omit<Answer, "body"> | undefined;
  /** What has arrived before the body's stream is made. */
  #chunks: Uint8Array[] = [];
  /** How many bytes have arrived. */
  #length = 0;
  /** The `content-length`, or 0. */
  #announced = 0;
  #stream: ReadableByteStreamController | undefined;
  #immediate: unknown;
  #abort: ((reason: unknown) => void) | undefined;
  #resume: (() => void) | undefined;
  #isRefused = false;
  #isPaused = false;
  #isOver = false;

  constructor(call: Call, resolve: (answer: Answer) => void, reject: (error: unknown) => void) {
    this.#call = call;
    this.#resolve = resolve;
    this.#reject = reject;
  }

  start(dispatcher: Dispatcher): void {
    const { origin, path, method, headers, upload, signal } = this.#call;
    signal?.throwIfAborted();
    this.#upload = upload?.getReader();
    const length = Number(headers["content-length"]);
    const body = this.#upload ? paced(this.#upload, length, () => this.#isRefused) : null;
    // Or TLS would check the name in `host`.
    const servername = headers.host && new URL(origin).hostname.replace(/^\[|]$/g, "");
    const options = { origin, path, method, headers, body, servername, maxRedirections: 0 };
    signal?.addEventListener("abort", this.#onAbort);
    try {
      dispatcher.dispatch(options, this);
    } catch (error) {
      this.onError(error);
    }
  }

  /** With `handleEvent` in its place, V8 keeps whole calls past the cheap young pass. */
  readonly #onAbort = (): void => {
    const { reason } = this.#call.signal as AbortSignal;
    this.#fail(reason);
    this.#abort?.(reason);
    this.#call.upload?.cancel(reason).catch(() => {});
  };

  onConnect(abort: (reason: unknown) => void): void {
    if (this.#isOver) abort(this.#call.signal?.reason);
    else this.#abort = abort;
  }

  onHeaders(status: number, lines: Line[], resume: () => void, statusText: string): boolean {
    if (status < 200 || this.#isOver) return true;
    // undici ends the call with what a handler throws.
    if (status > 599) throw new RangeError(`A Response cannot have the status ${status}.`);
    this.#head = { status, statusText, headers: headersOf(lines) };
    this.#isRefused = isRefusal(status, this.#head.headers);
    this.#announced = Number(this.#head.headers.get("content-length"));
    this.#resume = resume;
    // By then, all that the socket holds has been read.
    this.#immediate = setImmediate(() => this.#open());
    return true;
  }

  onData(chunk: Uint8Array): boolean {
    if (this.#isOver || chunk.length === 0) return true;
    this.#length += chunk.length;
    // A byte stream takes the chunk's whole buffer, which is the socket's.
    if (this.#stream) this.#stream.enqueue(new Uint8Array(chunk));
    else this.#chunks.push(chunk);
    const isFull = (this.#stream?.desiredSize ?? MOST_WAITING - this.#length) <= 0;
    // Paused on the last piece, undici takes the upstream's close for a failure.
    this.#isPaused = isFull && this.#length !== this.#announced;
    return !this.#isPaused;
  }

  onComplete(): void {
    if (!this.#head) this.onError(new Error("The upstream gave no final status."));
    if (!this.#end()) return;
    if (!this.#stream) {
      const chunks = this.#chunks;
      this.#answer(chunks.length === 1 ? (chunks[0] as Bytes) : Buffer.concat(chunks));
      return;
    }
    this.#stream.close();
    this.#stream.byobRequest?.respond(0);
  }

  /** The errors are those that `fetch` gives, since `onError` callbacks read their `cause`. */
  onError(cause: unknown): void {
    this.#fail(new TypeError(this.#head ? "terminated" : "fetch failed", { cause }));
  }

  #answer(body: Answer["body"]): void {
    const { status, statusText, headers } = this.#head as Answer;
    clearImmediate(this.#immediate);
    this.#chunks = [];
    const isEmpty =
      this.#call.method === "HEAD" || status === 204 || status === 205 || status === 304;
    if (isEmpty && body instanceof ReadableStream) body.cancel().catch(() => {});
    this.#resolve({ status, statusText, headers, body: isEmpty ? null : body });
  }

  /** Answers with a stream, for a body that is still on its way. */
  #open(): void {
    const source: UnderlyingByteSource = {
      type: "bytes",
      start: (controller) => {
        this.#stream = controller;
        for (const chunk of this.#chunks) controller.enqueue(new Uint8Array(chunk));
      },
      pull: () => {
        if (!this.#isPaused) return;
        this.#isPaused = false;
        // undici's parser must not be entered while it runs, and `enqueue` can lead here.
        queueMicrotask(() => this.#isOver || this.#resume?.());
      },
      cancel: (reason) => {
        if (this.#end()) this.#abort?.(reason);
      },
    };
    this.#answer(new ReadableStream(source, { highWaterMark: MOST_WAITING }));
  }

  #fail(error: unknown): void {
    if (!this.#end()) return;
    if (!this.#head) {
      this.#reject(error);
      return;
    }
    if (!this.#stream) this.#open();
    this.#stream?.error(error);
  }

  /** Lets go of the request, and tells whether the call was still running. */
  #end(): boolean {
    if (this.#isOver) return false;
    this.#isOver = true;
    this.#call.signal?.removeEventListener("abort", this.#onAbort);
    // To cancel the client's stream would close the connection that the answer needs.
    this.#upload?.releaseLock();
    return true;
  }
}

export function exchange(dispatcher: Dispatcher, call: Call): Promise<Answer> {
  return new Promise((resolve, reject) => new Exchange(call, resolve, reject).start(dispatcher));
}
