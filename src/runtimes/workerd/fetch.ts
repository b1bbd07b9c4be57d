// What workerd's fetch does differently.
declare const Cloudflare: { compatibilityFlags?: Record<string, boolean> } | undefined;
declare const FixedLengthStream: new (length: number) => TransformStream;
declare const IdentityTransformStream: new () => TransformStream;

/** Brotli is decoded from the compatibility date 2024-04-29, unless a flag says otherwise. */
export function decodes(encoding: string): boolean {
  if (encoding !== "br") return encoding === "gzip";
  return (
    typeof Cloudflare !== "undefined" && !!Cloudflare?.compatibilityFlags?.brotli_content_encoding
  );
}

let own: object | undefined;

export function isOwnFetch(fetch: object): boolean {
  if (fetch === own) return true;
  if (/^function fetch\(\) {\s+\[native code]/.test(Function.prototype.toString.call(fetch)))
    own = fetch;
  return fetch === own;
}

/** workerd takes an upload's length from its stream, and ignores the header. */
export function pipeFor(length: number | undefined): {
  writable: WritableStream;
  body: ReadableStream;
} {
  const { readable, writable } =
    length === undefined ? new IdentityTransformStream() : new FixedLengthStream(length);
  return { writable, body: readable };
}

/** Older compatibility dates have no `getSetCookie`. */
export function setCookiesOf(headers: Headers): string[] {
  return (headers as Headers & { getAll(name: string): string[] }).getAll("set-cookie");
}
