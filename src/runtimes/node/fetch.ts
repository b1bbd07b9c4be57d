// What Node's fetch does differently.
declare const process: { versions?: { undici?: string } } | undefined;

/** Node decodes a list of codings only if it knows them all. */
export function decodes(encoding: string): boolean {
  const undici = typeof process === "undefined" ? "" : (process?.versions?.undici ?? "");
  const knowsZstd = Number.parseInt(undici, 10) >= 7;
  return (encoding.toLowerCase().match(/[^\s,]+/g) ?? []).every(
    (coding) => /^((x-)?gzip|deflate|br)$/.test(coding) || (coding === "zstd" && knowsZstd),
  );
}

/** Whether Node decodes zstd depends on its version, so it is never asked for. */
export function mayAskFor(coding: string): boolean {
  return !coding.startsWith("zstd");
}

/** By default Node adds `cache-control: no-cache` to a conditional request, which rules out a 304. */
export const CONDITIONAL_INIT: RequestInit = { cache: "no-cache" };
