// Questions about this runtime's own server, for adapters that may run anywhere.
import * as bun from "./bun/server.js";
import * as deno from "./deno/server.js";
import { isBun, isDeno, isWorkerd } from "./detect.js";
import type { OriginalOf } from "./request.js";
import * as workerd from "./workerd/server.js";

/** The header in which the platform names the peer, where nothing else does. */
export function addressHeader(): string | undefined {
  return isWorkerd ? workerd.ADDRESS_HEADER : undefined;
}

/** An object of this one request's that `new Request(request)` does not replace. */
export function scopeOf(request: Request, env: unknown, ctx: () => unknown): object | undefined {
  if (isWorkerd) return workerd.scopeOf(ctx());
  if (isDeno) return deno.scopeOf(env);
  return isBun ? bun.scopeOf(request) : undefined;
}

/** Readies the server for a copy. `server.upgrade(c.req.raw)` picks its method before one exists. */
export function prepareServer(request: object, env: unknown, originalOf: OriginalOf): void {
  if (isBun) bun.acceptCopies(bun.serverOf(request, env), originalOf);
}

/** Gives a copy what the server has tied to its input, and returns it. */
export function completeCopy(copy: Request, input: Request): Request {
  if (isBun) return bun.keepRoute(copy, input);
  return isDeno ? deno.keepCopy(copy, input) : copy;
}

/** A function that throws if a handler has upgraded a copy, where that gives a dead socket. */
export function upgradeCheck(originalOf: OriginalOf): deno.UpgradeCheck | undefined {
  return isDeno ? deno.upgradeCheck(originalOf) : undefined;
}
