// What Bun's fetch does differently.

export function decodes(encoding: string): boolean {
  return /^((x-)?gzip|deflate|br|zstd)$/i.test(encoding);
}
