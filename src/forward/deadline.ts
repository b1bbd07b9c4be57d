// The `timeout` of `forward`. It runs from the end of the upload to the response's headers.

/** `setTimeout` fires at once for a longer delay. */
const LONGEST_DELAY = 2 ** 31 - 1;

/** It reads ahead, so a short upload ends even if nobody takes it. */
const pipe = (): TransformStream =>
  new TransformStream({}, undefined, new ByteLengthQueuingStrategy({ highWaterMark: 65_536 }));

export class Deadline {
  readonly #controller = new AbortController();
  readonly #milliseconds: number;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #uploaded: Promise<unknown> | undefined;
  #isOver = false;
  /** Whether the time ran out. */
  hasPassed = false;

  constructor(milliseconds: number, client: AbortSignal | undefined) {
    this.#milliseconds = milliseconds;
    const abort = (): void => this.#controller.abort(client?.reason);
    if (client?.aborted) abort();
    else client?.addEventListener("abort", abort, { once: true });
  }

  /** Aborts when the client's signal does, or when the time runs out. */
  get signal(): AbortSignal {
    return this.#controller.signal;
  }

  /** The body to send in place of `upload`, whose end starts the clock. */
  watch(upload: ReadableStream, { writable, readable }: TransformStream = pipe()): ReadableStream {
    // To cancel the client's stream would close the connection that the answer needs. A failure
    // reaches `fetch` through the pipe.
    this.#uploaded = upload.pipeTo(writable, { preventCancel: true }).catch(() => {});
    return readable;
  }

  /** Settles as `answer` does, unless the time runs out first. */
  race<Answer extends { response: Response }>(answer: Promise<Answer>): Promise<Answer> {
    return new Promise<Answer>((resolve, reject) => {
      const expire = (): void => {
        const message = `The upstream did not answer within ${this.#milliseconds} ms.`;
        const error = new DOMException(message, "TimeoutError");
        this.hasPassed = true;
        reject(error);
        this.#controller.abort(error);
        // A `fetch` option may ignore the signal, and answer later.
        answer.then((late) => late.response.body?.cancel()).catch(() => {});
      };
      const start = (): void => {
        if (this.#isOver) return;
        this.#timer = setTimeout(expire, Math.min(this.#milliseconds, LONGEST_DELAY));
      };
      if (this.#uploaded) this.#uploaded.then(start);
      else start();
      answer.then(resolve, reject);
    }).finally(() => {
      this.#isOver = true;
      if (this.#timer !== undefined) clearTimeout(this.#timer);
    });
  }
}
