// Deno upgrades only the request that it handed in. On a copy it answers 101 with a dead socket.
import { originalRequest } from "../../core/original.js";
import { isClosed } from "../../runtimes/deno/request.js";
import type { Quirks } from "./server.js";

const offered: WeakSet<Request> = /* @__PURE__ */ new WeakSet();

/** The request to give to Deno's upgrade. */
export function upgradable(request: Request): Request {
  const original = originalRequest(request);
  offered.add(original);
  return original;
}

export function verifyUpgrade(result: unknown, request: Request): void {
  if ((result as Response | undefined)?.status !== 101) return;
  const original = originalRequest(request);
  // A closed original means that the handler has upgraded it by itself.
  if (original === request || offered.has(original) || isClosed(original)) return;
  throw new TypeError(
    'Deno cannot upgrade a rewritten request. Use upgradeWebSocket from "reheader/deno", or wrapUpgrade from "reheader/hono".',
  );
}

export const DENO: Quirks = {
  verify: verifyUpgrade,
  anchor: (_request, info) => ("completed" in Object(info) ? (info as object) : undefined),
};
