// Deno.
import type { Send } from "../../core/send.js";
import { isDecodable } from "../../runtimes/deno/response.js";
import { answerOf, lengthOf, uploadOf, withInit, withRequest } from "./fetch.js";
import type { Call, Transport } from "./transport.js";

declare const Deno: { version: { deno: string }; createHttpClient?(options: object): object };

function decodes(encoding: string, accepted: string): boolean {
  // Up to 2.5, Deno takes the header off a body that it decodes.
  if (/^2\.[0-5]\./.test(Deno.version.deno)) return false;
  return accepted.toLowerCase() !== "identity" && isDecodable(encoding);
}

const mayAskFor = (coding: string): boolean => /^(gzip|deflate|br|zstd|identity)$/.test(coding);

let client: object | undefined;

/** The default client drops `host`. In HTTP/2, `:authority` would contradict it. */
function hostInit(): object {
  client ??= Deno.createHttpClient?.({ allowHost: true, http2: false });
  return { client };
}

/**
 * Deno's server gives a stream to a request that has no body, and `fetch` would send that in chunks.
 * In HTTP/2 no header tells, so the first read does. `fetch` reports a failure or an abort.
 */
async function unlessEmpty(
  stream: ReadableStream,
  signal: AbortSignal | undefined,
): Promise<ReadableStream | null> {
  const reader = stream.getReader();
  const read = async (): ReturnType<typeof reader.read> => {
    let result = await reader.read();
    // That stream has one chunk, of no bytes.
    while (result.value?.byteLength === 0) result = await reader.read();
    return result;
  };
  let first: ReturnType<typeof read> | undefined = read();
  const isEmpty = await new Promise<boolean>((resolve) => {
    const goOn = (): void => resolve(false);
    first?.then(({ done }) => resolve(done), goOn);
    if (signal?.aborted) goOn();
    else signal?.addEventListener("abort", goOn, { once: true });
  });
  if (isEmpty) return null;
  return new ReadableStream({
    async pull(controller) {
      const { done, value } = await (first ?? reader.read());
      first = undefined;
      if (done) controller.close();
      else controller.enqueue(value);
    },
    cancel: (reason) => reader.cancel(reason),
  });
}

const MOST_BUFFERED = 1_048_576;

async function bodyOf({ draft, deadline }: Call): Promise<BodyInit | null> {
  const { source, request } = draft;
  let upload = uploadOf(draft);
  if (upload && (source.get("content-length") ?? source.get("transfer-encoding")) === null) {
    upload = await unlessEmpty(upload, request.signal);
  }
  if (!upload || !deadline) return upload;
  const watched = deadline.watch(upload);
  // Deno sends any stream but a server's own in chunks, so a short one is read first.
  if ((lengthOf(draft) ?? Infinity) > MOST_BUFFERED) return watched;
  // The failed stream makes `fetch` fail, as a longer one would.
  const failed = (error: unknown): BodyInit =>
    new ReadableStream({ start: (controller) => controller.error(error) });
  return new Response(watched).arrayBuffer().catch(failed);
}

export function denoTransport(fetch: Send, isGlobal: boolean): Transport {
  return {
    carriesWebSockets: false,
    canKeepEncoding: false,
    canSendHost: () => !!Deno.createHttpClient,
    mayAskFor,
    decodes,
    async prepare(call) {
      const extra = call.draft.get("host") === null ? undefined : hostInit();
      // Deno would send a Request's upload in chunks, so even a wrapper gets a URL and an init.
      const send = (isGlobal ? withInit : withRequest)(fetch, call, await bodyOf(call), extra);
      return async () => answerOf(await send());
    },
    // Deno's server counts a missing body as 0 bytes.
    bodyOfHead: () =>
      new ReadableStream({ pull: (controller) => controller.close() }, { highWaterMark: 0 }),
  };
}
