import { mistake, refuseRules } from "../../core/mistakes.js";
import type { Rules } from "../../core/types.js";
import { type AdapterOptions, type Answer, andThen } from "../common/gate.js";
import { handOn } from "../common/next-response.js";
import { createStep } from "../common/step.js";
import { anyHost } from "../hosts/any.js";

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
  const host = anyHost((rest: Rest) => rest[0]);
  const step = createStep(rules, options, host, extra);
  refuseRules(handler);
  if (typeof handler !== "function")
    throw mistake("a function for the handler", handler, cureFor(handler));
  // `request` is named because Deno passes no arguments to a handler whose length is 0.
  return function (request, ...rest) {
    return step(request, rest, (next) => {
      const result = handler.call(this, next as Req, ...rest);
      // As Next.js middleware, the result would otherwise hand the page the client's own request.
      const onNext = next !== request && "nextUrl" in request;
      return onNext ? (andThen(result, (value) => handOn(value, next)) as Result) : result;
    });
  };
}
