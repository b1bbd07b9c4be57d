import { mistake, refuseRules } from "../../core/mistakes.js";
import type { Rules } from "../../core/types.js";
import { type Deliver, deliverCopies } from "../../delivery/copy/index.js";
import { facade } from "../../delivery/facade.js";
import { type AdapterOptions, type Answer, createGuard } from "../../delivery/guard.js";
import { type AnyContext, type Fetch, isClass, wrapClass } from "./classes.js";
import { PAGES, WORKER } from "./copy.js";
import type {
  ContextOf,
  ExecutionCtx,
  InlineHandlers,
  PagesContext,
  Worker,
  WorkerContext,
  WorkerHandlers,
} from "./types.js";

/**
 * Puts the rules in front of the `fetch` of a Worker's handlers, a Hono app, or a `WorkerEntrypoint`
 * or Durable Object class. The other handlers and RPC methods are kept, and run no rules.
 * `input.context` is `{ env, ctx }`.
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
export function reheader<Target extends Worker>(
  rules: Rules<ContextOf<Target>>,
  worker: Target,
  options?: AdapterOptions<ContextOf<Target>>,
): Target;
/**
 * The same, with `Env` named here or in the rules, for handlers that are not annotated.
 *
 * @example
 * ```ts
 * import { set } from "reheader";
 * import { reheader } from "reheader/workers";
 *
 * export default reheader<{ TENANT: string }>([set("x-tenant", ({ context }) => context.env.TENANT)], {
 *   fetch: (_request, env) => new Response(env.TENANT),
 * });
 * ```
 */
export function reheader<Env>(
  rules: Rules<WorkerContext<Env, ExecutionCtx>>,
  handlers: InlineHandlers<Env>,
  options?: AdapterOptions<WorkerContext<Env, ExecutionCtx>>,
): WorkerHandlers<Env> & Required<Pick<WorkerHandlers<Env>, "fetch">>;
export function reheader(
  rules: Rules<never>,
  target: object,
  options?: AdapterOptions<never>,
  ...extra: never[]
): unknown {
  const deliver = deliverCopies(createGuard(rules, options, extra), WORKER) as Deliver<AnyContext>;
  refuseRules(target);
  if (isClass(target)) return wrapClass(deliver, target);
  const handler = (target as { fetch?: Fetch } | undefined)?.fetch;
  if (typeof handler !== "function") {
    const cure = "For a function, write reheader(rules, { fetch: handler }).";
    throw mistake("an object with fetch, or a class", target, cure);
  }
  const fetch: Fetch = (request, env, ctx) =>
    deliver(request, { env, ctx }, (next) => Reflect.apply(handler, target, [next, env, ctx]));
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
  ...extra: never[]
): (context: PagesContext<Env>) => Answer<Response> {
  const deliver = deliverCopies(createGuard(rules, options, extra), PAGES);
  return (ctx) => deliver(ctx.request, { env: ctx.env, ctx }, (request) => ctx.next(request));
}

export type * from "./types.js";
export type { AdapterOptions, Answer };
