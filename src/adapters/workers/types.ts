// The shapes of a Worker, described here so that the package needs no vendor types.

/** The part of a Worker's `ctx` that every kind of handler has. */
export interface WorkerCtx {
  waitUntil(promise: Promise<unknown>): void;
}

/** `input.context` on Workers. In a Durable Object, `ctx` is its state. */
export interface WorkerContext<Env = unknown, Ctx = WorkerCtx> {
  env: Env;
  ctx: Ctx;
}

interface HandlerCtx extends WorkerCtx {
  passThroughOnException(): void;
  readonly props: unknown;
}

type Done = void | Promise<void>;

/** A Worker's default export. Add `satisfies ExportedHandler<Env>` for Cloudflare's own types. */
export interface WorkerHandlers<Env = unknown> {
  fetch?(request: Request, env: Env, ctx: HandlerCtx): Response | Promise<Response>;
  scheduled?(controller: { cron: string; scheduledTime: number }, env: Env, ctx: HandlerCtx): Done;
  queue?(batch: { queue: string; messages: readonly unknown[] }, env: Env, ctx: HandlerCtx): Done;
  email?(message: { from: string; to: string }, env: Env, ctx: HandlerCtx): Done;
  tail?(events: unknown[], env: Env, ctx: HandlerCtx): Done;
}

// biome-ignore lint/suspicious/noTsIgnore: it is an error only where Cloudflare's types are absent
/** @ts-ignore */
type Installed = ExportedHandler;

/** An argument of a handler in Cloudflare's own types, or `Fallback` where they are not installed. */
type Argument<Name extends string, At extends number, Fallback> = [unknown] extends [Installed]
  ? Fallback
  : Name extends keyof Installed
    ? Installed[Name] extends ((...args: infer Args) => unknown) | undefined
      ? Args[At]
      : Fallback
    : Fallback;

type First<Name extends keyof WorkerHandlers> = Argument<
  Name,
  0,
  Parameters<Required<WorkerHandlers>[Name]>[0]
>;

/** The `ctx` of a Worker's handlers: Cloudflare's `ExecutionContext`, where its types are installed. */
export type ExecutionCtx = Argument<"fetch", 2, HandlerCtx>;

/** Handlers that are written inline. Their parameters have Cloudflare's types, where those are installed. */
export interface InlineHandlers<Env = unknown> {
  fetch?(request: First<"fetch">, env: Env, ctx: ExecutionCtx): Response | Promise<Response>;
  scheduled?(controller: First<"scheduled">, env: Env, ctx: ExecutionCtx): Done;
  queue?(batch: First<"queue">, env: Env, ctx: ExecutionCtx): Done;
  email?(message: First<"email">, env: Env, ctx: ExecutionCtx): Done;
  tail?(events: First<"tail">, env: Env, ctx: ExecutionCtx): Done;
}

/** What the adapter can wrap. */
export type Worker = WorkerHandlers | (abstract new (ctx: never, env: never) => object);

/** Hono lets `env` be `{}` or left out, for tests. A Worker always gets the whole of it. */
type Whole<Env> = unknown extends Env
  ? unknown
  : Env extends object
    ? keyof Env extends never
      ? never
      : Env
    : never;

/** The context that a Worker's own types promise. */
export type ContextOf<Target> = Target extends abstract new (
  ctx: infer Ctx,
  env: infer Env,
) => object
  ? WorkerContext<Env, unknown extends Ctx ? WorkerCtx : Ctx>
  : Target extends { fetch?(request: never, env: infer Env, ctx: infer Ctx): unknown }
    ? WorkerContext<
        [Whole<Env>] extends [never] ? unknown : Whole<Env>,
        unknown extends Ctx ? WorkerCtx : NonNullable<Ctx>
      >
    : WorkerContext;

/** What Pages passes to middleware. */
export interface PagesContext<Env = unknown> extends WorkerCtx {
  request: Request;
  env: Env;
  data: Record<string, unknown>;
  next(request: Request): Promise<Response>;
}
