// Deno upgrades only the request that it handed in. On a copy it answers 101 with a dead socket.
import { isDeno } from "../detect.js";
import { isClosed, type OriginalOf } from "../request.js";

const offered: WeakSet<Request> = /* @__PURE__ */ new WeakSet();

/** Records that the original request goes to Deno's upgrade, and returns it. */
export function offerUpgrade(original: Request): Request {
  offered.add(original);
  return original;
}

type Upgrader = (request: Request, options?: object) => unknown;
declare const Deno: { upgradeWebSocket: Upgrader };

/** The global as it was before a user could put ours in its place. */
const first = /* @__PURE__ */ (() => (isDeno ? Deno.upgradeWebSocket : undefined))();

/** Upgrades through the global. A request that comes back here shows that the global is ours. */
export function upgradeOriginal(original: Request, options: object | undefined): unknown {
  if (first && offered.has(original)) return first(original, options);
  return Deno.upgradeWebSocket(offerUpgrade(original), options);
}

export type UpgradeCheck = (result: unknown, request: Request) => void;

export function upgradeCheck(originalOf: OriginalOf): UpgradeCheck {
  return (result, request) => {
    if ((result as Response | undefined)?.status !== 101) return;
    const original = originalOf(request);
    // A closed original means that the handler has upgraded it by itself.
    if (original === request || offered.has(original) || isClosed(original)) return;
    throw new TypeError(
      'Deno cannot upgrade a rewritten request. Use upgradeWebSocket from "reheader/deno", or wrapUpgrade from "reheader/hono". For a library, set Deno.upgradeWebSocket to the former.',
    );
  };
}

const COPIES: unique symbol = /* @__PURE__ */ Symbol("reheader.copies");

/** Deno 2.2 stops passing a hang-up on to a copy that has been collected, so its input holds it. */
export function keepCopy(copy: Request, input: Request): Request {
  Reflect.set(input, COPIES, [copy, Reflect.get(input, COPIES)]);
  return copy;
}

/** The second argument of a handler, if it is Deno's own. */
export function scopeOf(info: unknown): object | undefined {
  return "completed" in Object(info) ? (info as object) : undefined;
}
