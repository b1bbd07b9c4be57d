// One call through a dispatcher. It is also the source of the answer's body.
import type { Source } from "./body.js";
import { watched } from "./closing.js";
import { type Dispatcher, type Handler, type Line, nextTurn } from "./undici.js";
import { isRefusal, paced } from "./upload.js";

type Bytes = Uint8Array<ArrayBuffer>;

declare const Buffer: { concat(chunks: Uint8Array[]): Bytes };

/** What is sent. */
export interface Outgoing {
  readonly origin: string;
  /** With the query. */
  readonly path: string;
  readonly headers: Record<string, string>;
  readonly upload: ReadableStream | Uint8Array | null;
  /** It has the method and the signal. Once it is collected, that no longer follows the client's. */
  readonly request: Request;
}

export interface Head {
  readonly status: number;
  readonly statusText: string;
  readonly headers: Headers;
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

export class Exchange implements Handler, Source {
  #outgoing: Outgoing | undefined;
  #upload: ReadableStreamDefaultReader | undefined;
  #head: Head | undefined;
  #failure: { readonly error: unknown } | undefined;
  /** What has arrived and is not read yet. */
  #chunks: Uint8Array[] = [];
  #waiting = 0;
  /** How many bytes the `content-length` still promises. */
  #left = 0;
  /** Lets `send` go on, and later `read`. */
  #wake: (() => void) | undefined;
  #abort: ((reason: unknown) => void) | undefined;
  #resume: (() => void) | undefined;
  #isRefused = false;
  #isPaused = false;
  #isOver = false;

  async send(dispatcher: Dispatcher, outgoing: Outgoing): Promise<Head> {
    if (this.#isOver) throw this.#failure?.error;
    this.#outgoing = outgoing;
    const { origin, path, headers, upload, request } = outgoing;
    const { method, signal } = request;
    signal?.throwIfAborted();
    if (upload && "getReader" in upload) this.#upload = upload.getReader();
    const length = Number(headers["content-length"]);
    const body = this.#upload ? paced(this.#upload, length, () => this.#isRefused) : upload;
    // Or TLS would check the name in `host`.
    const servername = headers.host && new URL(origin).hostname.replace(/^\[|]$/g, "");
    const options = { origin, path, method, headers, body, servername, maxRedirections: 0 };
    signal?.addEventListener("abort", this.#onAbort);
    const woken = this.#woken();
    try {
      dispatcher.dispatch(options, watched(this));
    } catch (error) {
      this.onError(error);
    }
    await woken;
    if (!this.#head) throw this.#failure?.error;
    // By then, all that the socket holds has been read.
    if (!this.#isOver) await nextTurn();
    return this.#head;
  }

  /** The body, if all of it came with the headers. Bytes cost less to send on than a stream. */
  whole(): Bytes | undefined {
    return this.#isOver && !this.#failure ? this.#take() : undefined;
  }

  async read(): Promise<{ value?: Uint8Array }> {
    while (this.#waiting === 0 && !this.#isOver) {
      const woken = this.#woken();
      if (this.#isPaused) {
        this.#isPaused = false;
        this.#resume?.();
      }
      await woken;
    }
    if (this.#failure) throw this.#failure.error;
    return this.#waiting > 0 ? { value: this.#take() } : {};
  }

  cancel(reason?: unknown): void {
    if (this.#end({ error: reason })) this.#abort?.(reason);
  }

  /** With `handleEvent` in its place, V8 keeps whole calls past the cheap young pass. */
  readonly #onAbort = (): void => {
    const { request, upload } = this.#outgoing as Outgoing;
    this.cancel(request.signal.reason);
    if (upload && "cancel" in upload) upload.cancel(request.signal.reason).catch(() => {});
  };

  onConnect(abort: (reason: unknown) => void): void {
    if (this.#isOver) abort(this.#failure?.error);
    else this.#abort = abort;
  }

  onHeaders(status: number, lines: Line[], resume: () => void, statusText: string): boolean {
    if (status < 200 || this.#isOver) return true;
    // undici ends the call with what a handler throws.
    if (status > 599) throw new RangeError(`A Response cannot have the status ${status}.`);
    this.#head = { status, statusText, headers: headersOf(lines) };
    this.#isRefused = isRefusal(status, this.#head.headers);
    this.#left = Number(this.#head.headers.get("content-length"));
    this.#resume = resume;
    this.#wake?.();
    return true;
  }

  onData(chunk: Uint8Array): boolean {
    if (this.#isOver || chunk.length === 0) return true;
    this.#chunks.push(chunk);
    this.#waiting += chunk.length;
    this.#left -= chunk.length;
    this.#wake?.();
    // Paused on the last piece, undici takes the upstream's close for a failure.
    this.#isPaused = this.#waiting >= MOST_WAITING && this.#left !== 0;
    return !this.#isPaused;
  }

  onComplete(): void {
    if (this.#head) this.#end();
    else this.onError(new Error("The upstream gave no final status."));
  }

  /** The errors are those that `fetch` gives, since `onError` callbacks read their `cause`. */
  onError(cause: unknown): void {
    this.#end({ error: new TypeError(this.#head ? "terminated" : "fetch failed", { cause }) });
  }

  #woken(): Promise<void> {
    return new Promise((resolve) => {
      this.#wake = resolve;
    });
  }

  #take(): Bytes {
    const chunks = this.#chunks;
    this.#chunks = [];
    this.#waiting = 0;
    return chunks.length === 1 ? (chunks[0] as Bytes) : Buffer.concat(chunks);
  }

  /** Lets go of the request, and tells whether the call was still running. */
  #end(failure?: { error: unknown }): boolean {
    if (this.#isOver) return false;
    this.#isOver = true;
    this.#failure = failure;
    this.#outgoing?.request.signal?.removeEventListener("abort", this.#onAbort);
    this.#outgoing = undefined;
    // To cancel the client's stream would close the connection that the answer needs.
    this.#upload?.releaseLock();
    this.#wake?.();
    return true;
  }
}
