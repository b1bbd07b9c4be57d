// What a Response from Deno's fetch does differently.

export function isDecodable(encoding: string | null): boolean {
  return /^(gzip|br)$/i.test(encoding ?? "");
}

/**
 * Deno marks a decoded response only in a hidden flag, which a copy loses. It decodes unless the
 * call had a `Range`. That call is the handler's, so the client's request is our only sign of it.
 */
export function hidesDecoding({ headers, status }: Response, isRange: boolean): boolean {
  return isDecodable(headers.get("content-encoding")) && status !== 206 && !isRange;
}
