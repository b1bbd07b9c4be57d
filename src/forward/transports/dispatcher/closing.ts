// Works around two faults of undici, where a connection that is not kept alive ends during a body.
// Some versions throw an uncaught assertion if the body is paused (nodejs/undici#5360), and older
// ones take chunks that were cut short for a whole body.
import { builtIn, type Handler, type Line, UNDICI } from "./undici.js";

type Listener = (error: { code?: string }) => void;

interface Socket {
  readonly alpnProtocol?: string;
  prependListener(event: string, listener: Listener): Socket;
  off(event: string, listener: Listener): Socket;
}

interface Channels {
  subscribe(name: string, listener: (message: { socket: Socket }) => void): void;
}

/** undici publishes a call's socket right after `onConnect`. */
let connecting: Watch | undefined;

/** Passes all on to a handler, and hears of the socket's end just before undici does. */
class Watch implements Handler {
  socket: Socket | undefined;
  readonly #handler: Handler;
  #lines: Line[] = [];
  #resume: (() => void) | undefined;
  #wasPaused = false;
  #isEnding = false;
  /** Whether a call to `onComplete` would now be for chunks that were cut short. */
  #isCut = false;

  constructor(handler: Handler) {
    this.#handler = handler;
  }

  onConnect(abort: (reason: unknown) => void): void {
    connecting = this;
    this.#handler.onConnect(abort);
  }

  onHeaders(status: number, lines: Line[], resume: () => void, statusText: string): boolean {
    if (status >= 200) {
      this.#lines = lines;
      this.#resume = resume;
      this.socket?.prependListener("end", this.#onEnd).prependListener("error", this.#onReset);
    }
    return this.#handler.onHeaders(status, lines, resume, statusText);
  }

  onData(chunk: Uint8Array): boolean {
    if (this.#handler.onData(chunk) || this.#isEnding) return true;
    this.#wasPaused = true;
    return false;
  }

  onComplete(trailers: Line[]): void {
    // After any other outcome, undici destroys the socket.
    this.socket?.off("end", this.#onEnd).off("error", this.#onReset);
    if (this.#isCut) this.onError(new Error("The upstream closed before its last chunk."));
    else this.#handler.onComplete(trailers);
  }

  onError(error: unknown): void {
    this.#handler.onError(error);
  }

  #isChunked(): boolean {
    return /(^|\n)transfer-encoding\n.*chunked/i.test(this.#lines.join("\n"));
  }

  /** The socket has no more bytes, so to resume holds none. */
  readonly #onEnd = (): void => {
    this.#isEnding = true;
    this.#resume?.();
    this.#isCut = this.#isChunked();
    // An interceptor may fetch the rest over another connection.
    queueMicrotask(() => {
      this.#isCut = false;
    });
  };

  /**
   * undici takes a reset for the end of the body, which is lost in part if it had to wait. Without
   * its code, the error fails the call as any other does.
   */
  readonly #onReset: Listener = (error) => {
    if (error.code !== "ECONNRESET" || !(this.#wasPaused || this.#isChunked())) return;
    error.code = "";
    queueMicrotask(() => {
      error.code = "ECONNRESET";
    });
  };
}

let isNeeded: boolean | undefined;

/** Whether Node's undici has either fault. Both are gone in 6.29.2, 7.30.5 and 8.6. */
export function needsWatch(): boolean {
  if (isNeeded !== undefined) return isNeeded;
  const fixed = UNDICI < 7000 ? 6030 : UNDICI < 8000 ? 7031 : 8006;
  const channels = UNDICI < fixed ? builtIn<Channels>("diagnostics_channel") : undefined;
  channels?.subscribe("undici:client:sendHeaders", ({ socket }) => {
    if (connecting && socket.alpnProtocol !== "h2") connecting.socket = socket;
    connecting = undefined;
  });
  isNeeded = !!channels;
  return isNeeded;
}

export function watched(handler: Handler): Handler {
  return needsWatch() ? new Watch(handler) : handler;
}
