import type { Draft } from "../../core/draft.js";
import type { Incoming } from "./incoming.js";

/** A handler's second argument on Bun, Deno and @hono/node-server. */
export interface Env {
  server?: Env;
  requestIP?(request: Request): { address: string } | null;
  remoteAddr?: { hostname?: string };
  incoming?: Incoming;
  outgoing?: unknown;
}

/** What srvx adds to a request. */
export type SrvxRequest = Request & {
  ip?: string;
  runtime?: { name?: string; node?: { req?: Incoming }; bun?: { server?: Env } };
};

/** What one runtime's servers need beside the usual, for adapters that may run anywhere. */
export interface Quirks {
  locate?: (draft: Draft) => string | undefined;
  /** Throws if the handler's result cannot work for a rewritten request. */
  verify?: (result: unknown, request: Request) => void;
  /** An object of this one request's that `new Request(request)` does not replace. */
  anchor?: (request: Request, env: unknown, ctx: unknown) => object | undefined;
  /** Whether `anchor` needs the third argument of a handler. */
  usesCtx?: boolean;
  /** Readies the server for a copy. `server.upgrade(c.req.raw)` picks its method before one exists. */
  prepare?: (draft: Draft, env: Env | undefined) => void;
  /** Completes the copy of a draft's request. */
  finish?: (copy: Request, input: Request) => void;
}
