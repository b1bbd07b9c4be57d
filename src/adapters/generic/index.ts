import { mistake, refuseRules } from "../../core/mistakes.js";
import type { Rules } from "../../core/types.js";
import { anyServer } from "../../delivery/copy/any-server.js";
import { deliverCopies } from "../../delivery/copy/index.js";
import { type AdapterOptions, type Answer, andThen, createGuard } from "../../delivery/guard.js";
import { handOn } from "../next/hand-on.js";

/** Every entry exports a `reheader`, so an editor easily imports the wrong one. */
function cureFor(handler: unknown): string {
  return "fetch" in Object(handler) || "routes" in Object(handler)
    ? 'Pass app.fetch, or import reheader from "reheader/workers", "reheader/bun" or "reheader/deno".'
    : 'For middleware, import reheader from its own entry, such as "reheader/hono" or "reheader/node".';
}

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
  ...extra: never[]
): (this: This, request: Req, ...rest: Rest) => Answer<Result> {
  const deliver = deliverCopies(createGuard(rules, options, extra), anyServer<Rest>());
  refuseRules(handler);
  if (typeof handler !== "function")
    throw mistake("a function for the handler", handler, cureFor(handler));
  // `request` is named because Deno passes no arguments to a handler whose length is 0.
  return function (request, ...rest) {
    return deliver(request, rest, (next) => {
      const result: Result = Reflect.apply(handler, this, [next, ...rest]);
      // As Next.js middleware, the result would otherwise hand the page the client's own request.
      const onNext = next !== request && "nextUrl" in request;
      return onNext ? (andThen(result, (value) => handOn(value, next)) as Result) : result;
    });
  };
}
