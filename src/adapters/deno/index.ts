import { build } from "../../core/copy.js";
import { mistake, refuseRules } from "../../core/mistakes.js";
import { originalRequest } from "../../core/original.js";
import type { Rules } from "../../core/types.js";
import { withAttachments } from "../../delivery/copy/attachments.js";
import { deliverCopies } from "../../delivery/copy/index.js";
import { facade } from "../../delivery/facade.js";
import { type AdapterOptions, type Answer, createGuard, type Guard } from "../../delivery/guard.js";
import { remember } from "../../delivery/history.js";
import { keepCopy, scopeOf, upgradeCheck, upgradeOriginal } from "../../runtimes/deno/server.js";

type TcpAddress = { transport: "tcp" | "udp"; hostname: string; port: number };

/** The kind of address that options with these keys listen on. */
type AddressFor<Key> = "path" extends Key
  ? { transport: "unix" | "unixpacket"; path: string }
  : "cid" extends Key
    ? { transport: "vsock"; cid: number; port: number }
    : TcpAddress;

/** What `Deno.serve` passes to a handler, by default on a TCP listener. */
export interface ServeInfo<Address = TcpAddress> {
  remoteAddr: Address;
  completed: Promise<void>;
}

/** The options of `Deno.upgradeWebSocket`. */
export interface UpgradeOptions {
  /**
   * The subprotocol to accept, one of those that the client offers.
   * @default none
   */
  protocol?: string;
  /**
   * Seconds without a pong after which the socket is closed; 0 turns that off.
   * @default Deno's own
   */
  idleTimeout?: number;
}

/** The result of `Deno.upgradeWebSocket`. */
export interface Upgrade {
  socket: WebSocket;
  response: Response;
}

/** Declared as a method, so that a handler written against Deno's own types fits. */
type Handler<Address = TcpAddress> = {
  handle(request: Request, info: ServeInfo<Address>): Response | Promise<Response>;
}["handle"];

interface ServeOptions<Address> {
  transport?: "tcp" | "unix" | "vsock";
  handler: Handler<Address>;
  onListen?(address: Address): void;
  onError?(error: unknown): Response | Promise<Response>;
}

/**
 * Puts the rules in front of a `Deno.serve` handler. `input.context` is Deno's `info`.
 *
 * @example
 * ```ts
 * import { alias } from "reheader";
 * import { reheader } from "reheader/deno";
 *
 * const rules = [alias("customer-key", "custmer-key")];
 * Deno.serve(reheader(rules, (request) => new Response(request.headers.get("customer-key"))));
 * ```
 */
export function reheader<Result, Address extends { transport: string } = TcpAddress>(
  rules: Rules<ServeInfo<NoInfer<Address>>>,
  handler: (request: Request, info: ServeInfo<NoInfer<Address>>) => Result,
  options?: AdapterOptions<ServeInfo<NoInfer<Address>>>,
): (request: Request, info: ServeInfo<Address>) => Answer<Result>;
/** The same for a handler that declares another `info`. */
export function reheader<Info, Result>(
  rules: Rules<NoInfer<Info>>,
  handler: (request: Request, info: Info) => Result,
  options?: AdapterOptions<NoInfer<Info>>,
): (request: Request, info: Info) => Answer<Result>;
/** Puts the rules in front of the `handler` in the options of `Deno.serve`. */
export function reheader<Options, Key extends PropertyKey>(
  rules: Rules<ServeInfo<AddressFor<Key>>>,
  serveOptions: Options & { [Each in Key]?: unknown } & ServeOptions<AddressFor<Key>>,
  options?: AdapterOptions<ServeInfo<AddressFor<Key>>>,
): NoInfer<Options>;
/**
 * Puts the rules in front of a `{ fetch }` object for `deno serve`.
 *
 * @example
 * ```ts
 * import { remove } from "reheader";
 * import { reheader } from "reheader/deno";
 *
 * export default reheader([remove("x-internal-*")], { fetch: () => new Response("hello") });
 * ```
 */
export function reheader<App extends { fetch: Handler } | { handler: Handler }>(
  rules: Rules<ServeInfo>,
  app: App,
  options?: AdapterOptions<ServeInfo>,
): App;
export function reheader(
  rules: Rules<ServeInfo<never>>,
  target: Handler | Partial<Record<"fetch" | "handler", Handler>>,
  options?: AdapterOptions<ServeInfo<never>>,
  ...extra: never[]
): unknown {
  const deliver = deliverCopies(createGuard(rules, options, extra) as Guard<ServeInfo>, {
    locate: (_draft, info) => info?.remoteAddr?.hostname,
    copy(draft, info) {
      if (draft.trust) remember(scopeOf(info), draft);
      return keepCopy(withAttachments(build(draft), draft), draft.request);
    },
    verify: upgradeCheck(originalRequest),
  });
  refuseRules(target);
  // The parameters are named because Deno passes no arguments to a handler whose length is 0.
  const wrap = (handler: Handler, self?: object) => (request: Request, info: ServeInfo) =>
    deliver(request, info, (next) => Reflect.apply(handler, self, [next, info]));
  if (typeof target === "function") return wrap(target);

  const wrapped: Record<string, unknown> = {};
  for (const key of ["fetch", "handler"] as const) {
    const handler = target?.[key];
    if (typeof handler === "function") wrapped[key] = wrap(handler, target);
  }
  if (!wrapped.fetch && !wrapped.handler) throw mistake("a handler or a { fetch } object", target);
  return facade(target, wrapped);
}

/**
 * `Deno.upgradeWebSocket` for a request that may have been rewritten. For a library that upgrades by
 * itself, write `Deno.upgradeWebSocket = upgradeWebSocket`.
 *
 * @example
 * ```ts
 * import { upgradeWebSocket } from "reheader/deno";
 *
 * export function handler(request: Request): Response {
 *   const { socket, response } = upgradeWebSocket(request);
 *   socket.onmessage = ({ data }) => socket.send(data);
 *   return response;
 * }
 * ```
 */
export function upgradeWebSocket(request: Request, options?: UpgradeOptions): Upgrade {
  return upgradeOriginal(originalRequest(request), options) as Upgrade;
}

export type { AdapterOptions, Answer };
