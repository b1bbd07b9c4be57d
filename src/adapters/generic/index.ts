import { mistake, refuseRules } from "../../core/mistakes.js";
import type { Rules } from "../../core/types.js";
import { anyServer } from "../../delivery/copy/any-server.js";
import { deliverCopies } from "../../delivery/copy/index.js";
import { type AdapterOptions, type Answer, andThen, createGuard } from "../../delivery/guard.js";
import { handOn, withNextPages } from "../next/hand-on.js";

/** Every entry exports a `reheader`, so an editor easily imports the wrong one. */
function cureFor(handler: unknown): string {
  return "fetch" in Object(handler) || "routes" in Object(handler)
    ? 'Pass app.fetch, or import reheader from "reheader/workers", "reheader/bun" or "reheader/deno".'
    : 'For middleware, import reheader from its own entry, such as "reheader/hono" or "reheader/node".';
}

/** `never`, unless the function takes a request and has overloads. */
type IfOverloaded<Handler> = Handler extends {
  (...args: infer A): unknown;
  (...args: infer B): unknown;
}
  ? [A, B] extends [B, A]
    ? never
    : Handler extends (request: Request, ...rest: never[]) => unknown
      ? unknown
      : never
  : never;

/** For a handler with overloads, such as Yoga, of which TypeScript would keep only the last. */
export function reheader<Handler, Rest extends unknown[], Result>(
  this: IfOverloaded<Handler>,
  rules: Rules<NoInfer<Rest>>,
  handler: Handler & ((request: never, ...rest: Rest) => Result),
  options?: AdapterOptions<NoInfer<Rest>>,
): (request: Request, ...rest: unknown[]) => Answer<Result>;
/**
 * Puts the rules in front of any `(request, ...rest) => Response` handler. `input.context` is
 * `rest`. What a framework has attached to the request is kept.
 *
 * @example
 * ```ts
 * import { alias, reheader } from "reheader";
 *
 * export const handler = reheader(
 *   [alias("customer-key", "custmer-key")],
 *   (request) => new Response(request.headers.get("customer-key")),
 * );
 * ```
 */
export function reheader<Req extends Request, Rest extends unknown[], Result, This = unknown>(
  rules: Rules<NoInfer<Rest>>,
  handler: (this: This, request: Req, ...rest: Rest) => Result,
  options?: AdapterOptions<NoInfer<Rest>>,
): (this: This, request: Req, ...rest: Rest) => Answer<Result>;
export function reheader(
  rules: Rules<unknown[]>,
  handler: unknown,
  options?: AdapterOptions<unknown[]>,
  ...extra: never[]
): unknown {
  const guard = createGuard(rules, options, extra);
  const deliver = deliverCopies(options?.onReject ? withNextPages(guard) : guard, anyServer());
  refuseRules(handler);
  if (typeof handler !== "function")
    throw mistake("a function for the handler", handler, cureFor(handler));
  // `request` is named because Deno passes no arguments to a handler whose length is 0.
  return function (this: unknown, request: Request, ...rest: unknown[]) {
    return deliver(request, rest, (next) => {
      const result: unknown = Reflect.apply(handler, this, [next, ...rest]);
      // As Next.js middleware, the result would otherwise hand the page the client's own request.
      const onNext = next !== request && "nextUrl" in request;
      return onNext ? andThen(result, (value) => handOn(value, next)) : result;
    });
  };
}
