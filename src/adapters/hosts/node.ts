import { assertUnread, isNative } from "../../core/copy.js";
import type { Draft } from "../../core/draft.js";
import { isForbidden } from "../../runtimes/request.js";

/**
 * Copies the light request that @hono/node-server or srvx hands in. Its other fields are the
 * defaults, and reading one of them would make the server build a whole Request first.
 */
export function copyIfLight({ request, url }: Draft): Request | undefined {
  const { method } = request;
  if (isNative(request) || isForbidden(method)) return undefined;
  const init: RequestInit & { duplex: "half" } = { method, signal: request.signal, duplex: "half" };
  if (method !== "GET" && method !== "HEAD") {
    assertUnread(request);
    init.body = request.body;
  }
  const copy = new Request(url ?? request.url, init);
  // Faster than `init.headers`, which Node converts to a list before it fills them in.
  const { headers } = copy;
  for (const [name, value] of request.headers) headers.append(name, value);
  return copy;
}
