import { mistake } from "../../core/mistakes.js";
import { problem } from "../../core/problem.js";
import type { Rules } from "../../core/types.js";
import { type AdapterOptions, createGate, type Gate } from "../common/gate.js";
import type { Incoming } from "../hosts/incoming.js";
import { type Context, guard } from "./guard.js";
import { respond, respondAndClose } from "./respond.js";
import type {
  HttpRequest,
  HttpResponse,
  ListenerContext,
  NodeContext,
  NodeListener,
  NodeRequest,
  NodeResponse,
  NodeSocket,
} from "./types.js";

type Listener = (
  this: unknown,
  req: Incoming,
  peer: NodeResponse | NodeSocket,
  ...rest: unknown[]
) => unknown;

const WRAP_THE_LISTENER =
  "Outside Express and Connect, wrap the listener: reheader(rules, app.callback()) for Koa, or the handler in Fastify's serverFactory.";

function assertIncoming(req: Incoming): void {
  if (Array.isArray(req?.rawHeaders) && req.headers) return;
  const cure =
    req instanceof Request
      ? 'For a Fetch handler, import reheader from "reheader".'
      : WRAP_THE_LISTENER;
  throw mistake("a request of Node's own", req, cure);
}

function asMiddleware(gate: Gate<Context>): unknown {
  return function reheaderMiddleware(
    req: Incoming,
    res: NodeResponse,
    next: (error?: unknown) => void,
  ) {
    assertIncoming(req);
    if (typeof next !== "function")
      throw mistake("next as the third argument", next, WRAP_THE_LISTENER);
    guard(
      gate,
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

function asListener(gate: Gate<Context>, listener: Listener): Listener {
  return function (req, peer, ...rest) {
    assertIncoming(req);
    const res = "setHeader" in peer ? peer : undefined;
    const socket = peer as NodeSocket;
    // Node takes its own error listener off an upgraded socket, so a reset would end the process.
    if (!res) socket.on("error", () => {});
    const answer = (response: Response): Promise<void> =>
      res ? respond(res, response) : respondAndClose(socket, response);
    return guard(gate, (res ? { req, res } : { req }) as Context, {
      pass: () => listener.call(this, req, peer, ...rest),
      answer,
      fail(error) {
        // A listener has nobody to hand the error to, and throwing it would end the process.
        console.error(error);
        return answer(problem({ status: 500, detail: "The request could not be checked." }));
      },
    });
  };
}

/**
 * Puts the rules in front of a listener for a Node server's `request` or `upgrade` event.
 * `input.context` is `{ req, res }`, with no `res` on an upgrade.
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
): (req: Req, res: Res, next: (error?: unknown) => void) => void;
export function reheader(
  rules: Rules<never>,
  target?: object,
  options?: AdapterOptions<never>,
  ...extra: never[]
): unknown {
  const isListener = typeof target === "function";
  const settings = (isListener ? options : target) as AdapterOptions<Context> | undefined;
  const gate = createGate(rules as Rules<Context>, settings, [target, options, extra]);
  if (isListener) return asListener(gate, target as Listener);
  // An app or a server in the place of the options would be left unguarded.
  if (options !== undefined || (target && ("listen" in target || "fetch" in target))) {
    throw mistake("a listener or options", target, WRAP_THE_LISTENER);
  }
  return asMiddleware(gate);
}

export type {
  AdapterOptions,
  HttpRequest,
  HttpResponse,
  ListenerContext,
  NodeContext,
  NodeListener,
  NodeRequest,
  NodeResponse,
};
