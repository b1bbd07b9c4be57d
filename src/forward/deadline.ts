// The `timeout` of `forward`. It runs from the end of the upload to the response's headers.

/** `setTimeout` fires at once for a longer delay. */
const LONGEST_DELAY = 2 ** 31 - 1;

/** It reads ahead, so a short upload ends even if nobody takes it. */
const pipe = (): TransformStream =>
  new TransformStream({}, undefined, new ByteLengthQueuingStrategy({ highWaterMark: 65_536 }));

export class Deadline {
  readonly #milliseconds: number;
  #isUploading = false;
  /** Starts the clock. It leads to the answer, so an upload that never ends must not keep it. */
  #start: (() => void) | undefined;
  /** Ends the call when the time runs out. */
  onPass: ((reason: unknown) => void) | undefined;
  hasPassed = false;

  constructor(milliseconds: number) {
    this.#milliseconds = milliseconds;
  }

  /** A signal that aborts when the client's does, or when the time runs out. */
  signalAfter(client: AbortSignal | undefined): AbortSignal {
    const controller = new AbortController();
    this.onPass = (reason) => controller.abort(reason);
    const abort = (): void => controller.abort(client?.reason);
    if (client?.aborted) abort();
    else client?.addEventListener("abort", abort, { once: true });
    return controller.signal;
  }

  /** The body to send in place of `upload`, whose end starts the clock. */
  watch(upload: ReadableStream, { writable, readable }: TransformStream = pipe()): ReadableStream {
    this.#isUploading = true;
    const onEnd = (): void => {
      this.#isUploading = false;
      this.#start?.();
    };
    // To cancel the client's stream would close the connection that the answer needs. A failure
    // reaches the transport through the pipe.
    upload.pipeTo(writable, { preventCancel: true }).then(onEnd, onEnd);
    return readable;
  }

  /** Settles as `answer` does, unless the time runs out first. */
  race<Answer extends { response: Response }>(answer: Promise<Answer>): Promise<Answer> {
    return new Promise((resolve, reject) => {
      let timer: ReturnType<typeof setTimeout> | undefined;
      const expire = (): void => {
        const message = `The upstream did not answer within ${this.#milliseconds} ms.`;
        const error = new DOMException(message, "TimeoutError");
        this.hasPassed = true;
        reject(error);
        this.onPass?.(error);
        // A `fetch` option may ignore the signal, and answer later.
        answer.then((late) => late.response.body?.cancel()).catch(() => {});
      };
      this.#start = (): void => {
        timer = setTimeout(expire, Math.min(this.#milliseconds, LONGEST_DELAY));
      };
      const stop = (): void => {
        this.#start = undefined;
        if (timer !== undefined) clearTimeout(timer);
      };
      if (!this.#isUploading) this.#start();
      answer.then(stop, stop);
      answer.then(resolve, reject);
    });
  }
}
