// The scheme and host by which the client knows this server.
import { type Draft, firstDraft } from "../../core/draft.js";
import { HOST, publicOrigin } from "./public-url.js";

/** The client's `Host`, if it is well formed. */
export function clientHost(draft: Draft): string | undefined {
  const host = firstDraft(draft).source.get("host");
  return host && HOST.test(host) ? host : undefined;
}

/**
 * A URL at the origin that `publicUrl` gave, or else at the client's `Host`. The request's own `url`
 * comes last, since Next.js builds it from the address that it listens on.
 */
export function clientOrigin(draft: Draft, url: URL): URL {
  const origin = publicOrigin(draft);
  if (origin) return origin;
  const host = clientHost(draft);
  try {
    return host && host !== url.host ? new URL(`${url.protocol}//${host}`) : url;
  } catch {
    // A port over 65535, or a bad address.
    return url;
  }
}
