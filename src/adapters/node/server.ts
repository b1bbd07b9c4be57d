// Guards a whole server. Libraries add, remove and reorder its listeners, and one listener cannot
// hold back another while a rule waits. So this shadows `emit`, which every listener is called from.
import type { Deliver, Incoming } from "../../delivery/incoming/index.js";
import { guardEvent, ignore, type Peer } from "./listener.js";
import { watchLocalhost } from "./localhost.js";

type Emit = (this: Server, event: unknown, ...args: unknown[]) => boolean;

export interface Server {
  emit: Emit;
  address?(): unknown;
  listenerCount(event: unknown): number;
}

/** The events that bring a request. */
const GUARDED: ReadonlySet<unknown> = /* @__PURE__ */ new Set([
  "request",
  "upgrade",
  "connect",
  "checkContinue",
  "checkExpectation",
]);

const NO_STREAMS =
  'reheader cannot guard a listener of HTTP/2\'s "stream" event, which has no request to edit. Listen for "request" instead.';

/** A Koa app, a socket.io server and a plain TCP server each lack one of these methods. */
export function isServer(value: unknown): value is Server {
  const methods = ["emit", "listen", "setTimeout"];
  return typeof value === "object" && methods.every((name) => name in Object(value));
}

/** Node adds one listener of its own, which turns a stream into a request if anyone asks for those. */
function hasStreamListener(server: Server): boolean {
  return server.listenerCount("stream") > Math.min(server.listenerCount("request"), 1);
}

interface Stream {
  on(event: "error", listener: () => void): unknown;
  respond(headers: object, options: object): void;
}

function refuseStream(stream: Stream): true {
  console.error(new TypeError(NO_STREAMS));
  stream.on("error", ignore);
  stream.respond({ ":status": 500 }, { endStream: true });
  return true;
}

/** A listener's error is an uncaught exception, as it is where no rule has waited. */
function rethrow(error: unknown): void {
  queueMicrotask(() => {
    throw error;
  });
}

/** Calls `replacement` in the place of the server's `emit`, which it gets as `inner`. */
function shadowEmit(
  server: Server,
  replacement: (inner: Emit, args: Parameters<Emit>) => boolean,
): void {
  const own = Object.hasOwn(server, "emit") ? server.emit : undefined;
  // The prototype's is looked up each time, since tracing libraries patch it when they start.
  const value: Emit = (...args) => replacement(own ?? Object.getPrototypeOf(server).emit, args);
  Object.defineProperty(server, "emit", { value, configurable: true, writable: true });
}

/** `passed` marks the requests that have been through these rules. */
function holdListeners(server: Server, deliver: Deliver, passed: symbol): void {
  shadowEmit(server, (inner, args) => {
    const [event, req, peer] = args as [unknown, Incoming & Record<symbol, true>, Peer];
    if (event === "stream" && hasStreamListener(server)) return refuseStream(args[1] as Stream);
    if (!GUARDED.has(event) || req[passed]) return Reflect.apply(inner, server, args);

    const isHeard = server.listenerCount(event) > 0;
    let hasWaited = false;
    const pending = guardEvent(deliver, req, peer, () => {
      // The client has left, and a listener would wait for a `close` that is already past.
      if (hasWaited && req.socket?.destroyed) return;
      peer.off?.("error", ignore);
      req[passed] = true;
      Reflect.apply(inner, server, args);
    }) as Promise<unknown> | undefined;
    hasWaited = true;
    pending?.catch(rethrow);
    return isHeard;
  });
}

export function guardServer(deliver: Deliver, server: Server): Server {
  if (hasStreamListener(server)) throw new TypeError(NO_STREAMS);
  const passed = Symbol("reheader.passed");
  const guarded = new WeakSet<object>();
  function guardOnce(each: object): void {
    if (!guarded.has(each)) holdListeners(each as Server, deliver, passed);
    guarded.add(each);
  }
  guardOnce(server);

  let stopWatching = watchLocalhost(server.address?.(), guardOnce);
  shadowEmit(server, (inner, args) => {
    const isHeard = Reflect.apply(inner, server, args);
    if (args[0] === "listening" || args[0] === "close") {
      stopWatching?.();
      stopWatching = watchLocalhost(server.address?.(), guardOnce);
    }
    return isHeard;
  });
  return server;
}
