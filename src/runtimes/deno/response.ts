// What a Response from Deno's fetch does differently.
import { isDeno } from "../detect.js";

export function isDecodable(encoding: string | null): boolean {
  return /^(gzip|br)$/i.test(encoding ?? "");
}

/**
 * Whether a copy of this response would claim an encoding that its body no longer has.
 * Deno marks a decoded response only in a hidden flag, which a copy loses. It decodes unless the
 * call had a `Range`. That call is the handler's, so the client's request is our only sign of it.
 */
export function hidesDecoding({ headers, status }: Response, isRange: boolean): boolean {
  return isDeno && isDecodable(headers.get("content-encoding")) && status !== 206 && !isRange;
}
