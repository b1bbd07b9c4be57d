// Decodes a body with Node's zlib, as leniently as `fetch` does. DecompressionStream knows no brotli
// on Node 20, and refuses the faulty gzip and deflate that browsers take.
import { listOf } from "../../../core/text.js";
import { cancel, type Source } from "./body.js";
import { builtIn } from "./undici.js";

interface Engine extends AsyncIterable<Uint8Array> {
  write(chunk: Uint8Array, done: () => void): void;
  end(): void;
  destroy(error: Error): void;
}

type Zlib = Record<string, (options: object) => Engine>;

/** Each coding can multiply the size by a thousand. `fetch` has the same limit. */
const MOST_CODINGS = 5;

const zlib = (): Zlib | undefined => builtIn("zlib");

export const canDecode = (): boolean => !!zlib();

/** The name in zlib, and the `finishFlush` with which a missing end is no error. */
function engineFor(coding: string, [first = 0]: Uint8Array): [name: string, finishFlush?: number] {
  if (coding === "zstd") return ["ZstdDecompress"];
  if (coding === "br") return ["BrotliDecompress", 1];
  // Some servers leave out the header that deflate should have.
  return [coding !== "deflate" ? "Gunzip" : (first & 15) === 8 ? "Inflate" : "InflateRaw", 2];
}

async function* decoding(source: Source, coding: string): AsyncGenerator<Uint8Array, undefined> {
  let { value } = await source.read();
  if (!value) return;
  const [name, finishFlush] = engineFor(coding, value);
  const engine = zlib()?.[`create${name}`]?.({ finishFlush, chunkSize: 65_536 }) as Engine;
  let failure: unknown;
  async function feed(): Promise<void> {
    for (; value; { value } = await source.read()) {
      await new Promise<void>((resolve) => engine.write(value as Uint8Array, resolve));
    }
    engine.end();
  }
  feed().catch((error) => {
    failure = error;
    engine.destroy(new Error("The body broke off."));
  });
  try {
    yield* engine;
  } catch (cause) {
    throw failure ?? new TypeError("terminated", { cause });
  }
}

/** `encoding` must be one that `isDecodable`. */
export function decode(source: Source, encoding: string, signal: AbortSignal | undefined): Source {
  const codings = listOf(encoding);
  if (codings.length > MOST_CODINGS) {
    cancel(source);
    throw new TypeError(`The answer has more than ${MOST_CODINGS} content codings.`);
  }
  return codings.reduceRight((inner: Source, coding): Source => {
    const pieces = decoding(inner, coding);
    return {
      async read() {
        // Much can wait in the engine after the call has ended.
        signal?.throwIfAborted();
        return pieces.next();
      },
      cancel: (reason) => Promise.all([inner.cancel(reason), pieces.return(undefined)]),
    };
  }, source);
}
