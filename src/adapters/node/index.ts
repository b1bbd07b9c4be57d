import { mistake } from "../../core/mistakes.js";
import type { Rules } from "../../core/types.js";
import { type AdapterOptions, createGuard } from "../../delivery/guard.js";
import {
  type Context,
  type Deliver,
  deliverToIncoming,
  type Incoming,
} from "../../delivery/incoming/index.js";
import { isRecord } from "../../delivery/parsed.js";
import { guardEvent, type Peer } from "./listener.js";
import { respond } from "./respond.js";
import { guardServer, isServer } from "./server.js";
import type {
  HttpRequest,
  HttpResponse,
  ListenerContext,
  NodeContext,
  NodeListener,
  NodeRequest,
  NodeResponse,
  NodeServer,
} from "./types.js";

type Listener = (this: unknown, req: Incoming, peer: Peer, ...rest: unknown[]) => unknown;

const GUARD_THE_SERVER =
  "Guard Node's own server, as in reheader(rules, fastify.server), or wrap the listener, as in reheader(rules, app.callback()).";

/** An app, a promise or `null` in the place of the options would make middleware that nobody mounts. */
function isOptions(value: unknown = {}): boolean {
  const has = (name: string): boolean => name in Object(value);
  if (["listen", "fetch", "emit", "then"].some(has)) return false;
  if (has("onReject") || has("vary")) return true;
  const isLive = (member: unknown): boolean => typeof member === "function" || isServer(member);
  return isRecord(value) && !Object.values(value).some(isLive);
}

/**
 * A test may pass any object with `headers`. Fastify's request, Koa's context, a Fetch `Request` and
 * an event of AWS Lambda have them too, but would keep the client's somewhere else.
 */
function isIncoming(req: Incoming): boolean {
  if (req?.rawHeaders && req.headers) return true;
  const { headers, raw, req: inner, requestContext } = Object(req);
  return isRecord(headers) && !raw && !inner && !requestContext;
}

function assertIncoming(req: Incoming): void {
  if (isIncoming(req)) return;
  const cure =
    req instanceof Request
      ? 'For a Fetch handler, import reheader from "reheader".'
      : GUARD_THE_SERVER;
  throw mistake("a request of Node's own", req, cure);
}

function asMiddleware(deliver: Deliver): unknown {
  return function reheaderMiddleware(
    req: Incoming,
    res: NodeResponse,
    next: (error?: unknown) => void,
  ) {
    assertIncoming(req);
    if (typeof next !== "function")
      throw mistake("next as the third argument", next, GUARD_THE_SERVER);
    deliver(
      { req, res },
      {
        pass: () => next(),
        answer: (response) => respond(res, response),
        // Given nothing, "route" or "router", Express would go on to a handler.
        fail: (cause) =>
          next(Object(cause) === cause ? cause : new Error("A header rule failed.", { cause })),
      },
    );
  };
}

function asListener(deliver: Deliver, listener: Listener): Listener {
  return function (...args) {
    const [req, peer] = args;
    assertIncoming(req);
    return guardEvent(deliver, req, peer, () => Reflect.apply(listener, this, args));
  };
}

/**
 * Puts the rules in front of one listener for a Node server's `request` or `upgrade` event. To guard
 * them all, pass the server. `input.context` is `{ req, res }`, with no `res` on an upgrade.
 *
 * @example
 * ```ts
 * import { createServer } from "node:http";
 * import { alias } from "reheader";
 * import { reheader } from "reheader/node";
 *
 * const rules = [alias("customer-key", "custmer-key")];
 * createServer(reheader(rules, (req, res) => res.end(req.headers["customer-key"])));
 * ```
 */
export function reheader<
  Req extends NodeRequest = HttpRequest,
  Peer = HttpResponse,
  Rest extends unknown[] = [],
>(
  rules: Rules<NoInfer<ListenerContext<Req, Peer>>>,
  listener: (req: Req, resOrSocket: Peer, ...rest: Rest) => unknown,
  options?: AdapterOptions<NoInfer<ListenerContext<Req, Peer>>>,
): NodeListener<Req, Peer, Rest>;
/**
 * Puts the rules in front of every listener of a `node:http`, `node:https` or `node:http2` server,
 * including those that libraries add, and returns that server. `input.context` is `{ req, res }`,
 * with no `res` on an upgrade.
 *
 * @example
 * ```ts
 * import { createServer } from "node:http";
 * import express from "express";
 * import { alias } from "reheader";
 * import { reheader } from "reheader/node";
 *
 * const server = reheader([alias("customer-key", "custmer-key")], createServer(express()));
 * ```
 */
export function reheader<Server extends NodeServer>(
  rules: Rules<NodeContext<HttpRequest, HttpResponse | undefined>>,
  server: Server,
  options?: AdapterOptions<NodeContext<HttpRequest, HttpResponse | undefined>>,
): Server;
/** The same as for one listener, where that listener has overloads, as GraphQL Yoga does. */
export function reheader(
  rules: Rules<NodeContext<HttpRequest, HttpResponse>>,
  listener: (req: HttpRequest, res: HttpResponse) => unknown,
  options?: AdapterOptions<NodeContext<HttpRequest, HttpResponse>>,
): (req: HttpRequest, res: HttpResponse) => void;
/**
 * Middleware for Express and Connect, which applies the rules to `req`. `input.context` is `{ req, res }`.
 *
 * @example
 * ```ts
 * import express from "express";
 * import { alias } from "reheader";
 * import { reheader } from "reheader/node";
 *
 * express().use(reheader([alias("customer-key", "custmer-key")]));
 * ```
 */
export function reheader<
  Req extends NodeRequest = NodeRequest,
  Res extends NodeResponse = NodeResponse,
>(
  rules: Rules<NodeContext<Req, Res>>,
  options?: AdapterOptions<NodeContext<Req, Res>>,
  // Not `Res` alone, which Express's overloads can infer from an error handler's parameters.
): (req: Req, res: Res | NodeResponse, next: (error?: unknown) => void) => void;
export function reheader(
  rules: Rules<never>,
  target?: object,
  options?: AdapterOptions<never>,
  ...extra: never[]
): unknown {
  const isListener = typeof target === "function";
  const settings = (isListener || isServer(target) ? options : target) as AdapterOptions<Context>;
  const guard = createGuard(rules as Rules<Context>, settings, [target, options, extra]);
  const deliver = deliverToIncoming(guard);
  if (isListener) return asListener(deliver, target as Listener);
  if (isServer(target)) return guardServer(deliver, target);
  if (options !== undefined || !isOptions(target)) {
    throw mistake("a server, a listener or options", target, GUARD_THE_SERVER);
  }
  return asMiddleware(deliver);
}

export type * from "./types.js";
export type { AdapterOptions };
