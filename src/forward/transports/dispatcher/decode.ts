// Decodes a body by playing it to Node's fetch as an answer. No other web interface of Node 20 knows
// brotli, and DecompressionStream refuses the faulty gzip and deflate that browsers take.

import { keepAlive } from "../../../runtimes/request.js";
import type { Handler } from "./undici.js";

declare const Buffer: { from(text: string): Uint8Array };

/** Version 2 of the handlers' interface, which the fetch of undici 8 has. */
interface NewHandler {
  onRequestStart(controller: object): void;
  onResponseStart(controller: object, status: number, headers: object, statusText: string): void;
  onResponseData(controller: object, chunk: Uint8Array): void;
  onResponseEnd(controller: object, trailers: object): void;
  onResponseError(controller: object, error: unknown): void;
}

function asOld(handler: NewHandler, encoding: string): Handler {
  let isPaused = false;
  const controller = { pause: () => (isPaused = true) };
  return {
    onConnect: (abort) => handler.onRequestStart(Object.assign(controller, { abort })),
    onHeaders(status, rawHeaders, resume, statusText) {
      Object.assign(controller, { rawHeaders, resume });
      handler.onResponseStart(controller, status, { "content-encoding": encoding }, statusText);
      return true;
    },
    onData(chunk) {
      isPaused = false;
      handler.onResponseData(controller, chunk);
      return !isPaused;
    },
    onComplete: () => handler.onResponseEnd(controller, {}),
    onError: (error) => handler.onResponseError(controller, error),
  };
}

type Body = ReadableStream<Uint8Array> | Uint8Array;

async function play(body: Body, encoding: string, handler: Handler): Promise<void> {
  const reader = "getReader" in body ? body.getReader() : undefined;
  let wake: (() => void) | undefined;
  handler.onConnect((reason) => {
    reader?.cancel(reason).catch(() => {});
    handler.onError(reason);
  });
  const lines = [Buffer.from("content-encoding"), Buffer.from(encoding)];
  handler.onHeaders(200, lines, () => wake?.(), "OK");
  if (!reader) handler.onData(body as Uint8Array);
  while (reader) {
    const { done, value } = await reader.read();
    if (done) break;
    if (handler.onData(value)) continue;
    await new Promise<void>((resolve) => {
      wake = resolve;
    });
  }
  handler.onComplete([]);
}

/** `fetch` must be Node's own. It makes no connection. */
export async function decode(
  fetch: typeof globalThis.fetch,
  body: Body,
  encoding: string,
  signal: AbortSignal | undefined,
): Promise<ReadableStream | null> {
  const dispatcher = {
    dispatch(_options: object, given: Handler | NewHandler): void {
      const handler = "onHeaders" in given ? given : asOld(given, encoding);
      // Handlers expect no answer before `dispatch` has returned.
      queueMicrotask(() => play(body, encoding, handler).catch((error) => handler.onError(error)));
    },
  };
  const response = await fetch("http://decoder.invalid/", { dispatcher, signal } as RequestInit);
  if (response.body) keepAlive(response, response.body);
  return response.body;
}
