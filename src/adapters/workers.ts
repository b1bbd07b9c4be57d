import { assertFunction } from "../core/errors.js";
import { originalRequest } from "../core/original.js";
import type { Rules } from "../core/types.js";
import { facade } from "./shared/facade.js";
import { type AdapterOptions, type Answer, createStep, type HandlerStep } from "./shared/step.js";

/** The part of a Worker's `ctx` that every kind of handler has. */
export interface WorkerCtx {
  waitUntil(promise: Promise<unknown>): void;
}

/** `input.context` on Workers. In a Durable Object, `ctx` is its state. */
export interface WorkerContext<Env = unknown, Ctx = WorkerCtx> {
  env: Env;
  ctx: Ctx;
}

/** A Worker's default export. Annotate a parameter to give it Cloudflare's own type. */
export interface WorkerHandlers<Env = unknown, Ctx = WorkerCtx> {
  fetch?(request: Request, env: Env, ctx: Ctx): unknown;
  scheduled?(controller: { cron: string; scheduledTime: number }, env: Env, ctx: Ctx): unknown;
  queue?(batch: { queue: string; messages: readonly unknown[] }, env: Env, ctx: Ctx): unknown;
  email?(message: { from: string; to: string }, env: Env, ctx: Ctx): unknown;
  tail?(events: unknown[], env: Env, ctx: Ctx): unknown;
}

/** What Pages passes to middleware. */
export interface PagesContext<Env = unknown> extends WorkerCtx {
  request: Request;
  env: Env;
  data: Record<string, unknown>;
  next(request: Request): Promise<Response>;
}

type Fetch = (request: Request, ...rest: unknown[]) => unknown;
type WorkerClass = new (ctx: unknown, env: unknown, ...rest: unknown[]) => { fetch?: Fetch };
type AnyContext = WorkerContext<unknown, unknown>;

function workerStep<Context>(
  rules: Rules<Context>,
  options: AdapterOptions<Context> | undefined,
): HandlerStep<Context> {
  return createStep(rules, options, {
    locate: (request) => originalRequest(request).headers.get("cf-connecting-ip") ?? undefined,
  });
}

function wrapClass(step: HandlerStep<AnyContext>, Base: WorkerClass): WorkerClass {
  class Wrapped extends Base {
    constructor(ctx: unknown, env: unknown, ...rest: unknown[]) {
      super(ctx, env, ...rest);
      // Wrapped on the instance, since `fetch` may be a field or a subclass's override.
      const { fetch } = this;
      if (!fetch) return;
      this.fetch = (request, ...more) =>
        step(request, { env, ctx }, (next) => fetch.call(this, next, ...more));
    }
  }
  return Object.defineProperty(Wrapped, "name", { value: Base.name });
}

/**
 * Puts the rules in front of the `fetch` of a `WorkerEntrypoint` or Durable Object class. RPC
 * methods are kept, and run no rules. `input.context` is `{ env, ctx }`.
 *
 * @example
 * ```ts
 * import { remove } from "reheader";
 * import { reheader } from "reheader/workers";
 *
 * class Room {
 *   fetch(): Response {
 *     return new Response("hello");
 *   }
 * }
 * export const GuardedRoom = reheader([remove("x-internal-*")], Room);
 * ```
 */
export function reheader<Class extends new (ctx: never, env: never) => object>(
  rules: Rules<WorkerContext<ConstructorParameters<Class>[1], ConstructorParameters<Class>[0]>>,
  workerClass: Class,
  options?: AdapterOptions<
    WorkerContext<ConstructorParameters<Class>[1], ConstructorParameters<Class>[0]>
  >,
): Class;
/**
 * Puts the rules in front of the `fetch` of a Worker's handlers, or of a Hono app. The other
 * handlers are kept. `input.context` is `{ env, ctx }`.
 *
 * @example
 * ```ts
 * import { alias } from "reheader";
 * import { reheader } from "reheader/workers";
 *
 * export default reheader([alias("customer-key", "custmer-key")], {
 *   fetch: (request) => new Response(request.headers.get("customer-key")),
 * });
 * ```
 */
export function reheader<
  Env = unknown,
  Ctx = WorkerCtx,
  Handlers extends object = WorkerHandlers<Env, Ctx>,
>(
  rules: Rules<WorkerContext<Env, Ctx>>,
  handlers: Handlers & WorkerHandlers<Env, Ctx>,
  options?: AdapterOptions<WorkerContext<Env, Ctx>>,
): Handlers;
export function reheader(
  rules: Rules<AnyContext>,
  target: WorkerClass | { fetch?: Fetch },
  options?: AdapterOptions<AnyContext>,
): unknown {
  const step = workerStep(rules, options);
  if (typeof target === "function" && target.prototype) return wrapClass(step, target);
  const handler = (target as { fetch: Fetch } | undefined)?.fetch as Fetch;
  assertFunction(handler, "fetch, in an object or a class");
  const fetch: Fetch = (request, env, ctx) =>
    step(request, { env, ctx }, (next) => handler.call(target, next, env, ctx));
  return facade(target, { fetch });
}

/**
 * Pages middleware. `input.context` is `{ env, ctx }`, where `ctx` is the context from Pages.
 *
 * @example
 * ```ts
 * // functions/_middleware.ts
 * import { alias } from "reheader";
 * import { pages } from "reheader/workers";
 *
 * export const onRequest = pages([alias("customer-key", "custmer-key")]);
 * ```
 */
export function pages<Env = unknown>(
  rules: Rules<WorkerContext<Env, PagesContext<Env>>>,
  options?: AdapterOptions<WorkerContext<Env, PagesContext<Env>>>,
): (context: PagesContext<Env>) => Answer<Response> {
  const step = workerStep(rules, options);
  return (ctx) => step(ctx.request, { env: ctx.env, ctx }, (request) => ctx.next(request));
}

export type { AdapterOptions };
