import { build } from "./copy.js";
import { Draft } from "./draft.js";
import { run, stepsOf } from "./engine.js";
import { Input } from "./input.js";
import { refuseRules } from "./mistakes.js";
import type { RequestLike, RewriteOptions, Rules } from "./types.js";

export function inputFor(draft: Draft, options?: RewriteOptions, sync?: boolean): Input {
  return new Input(draft, options?.context, options?.remoteAddress, sync);
}

/**
 * Applies the rules in order and returns a new `Request`. The body moves to it unread.
 *
 * @throws {HeaderError} If a rule rejects the request. The input's body is then still readable.
 * @throws {TypeError} If a callback returns a promise, or the body was already read.
 * @example
 * ```ts
 * import { alias, rewrite } from "reheader";
 *
 * const request = new Request("https://api.example/", { headers: { "custmer-key": "k1" } });
 * rewrite(request, [alias("customer-key", "custmer-key")]).headers.get("customer-key"); // "k1"
 * ```
 */
export function rewrite<Context = unknown>(
  request: RequestLike,
  rules: Rules<NoInfer<Context>>,
  options?: RewriteOptions<Context>,
  ...extra: never[]
): Request {
  if (options || extra.length > 0) refuseRules([options, extra]);
  const draft = new Draft(request);
  run(stepsOf(rules), draft, inputFor(draft, options, true));
  return build(draft);
}

/**
 * Like `rewrite`, but any callback may be async. The rules still run one after another.
 *
 * @example
 * ```ts
 * import { rewriteAsync, set } from "reheader";
 *
 * const request = new Request("https://api.example/");
 * const next = await rewriteAsync(request, [set("x-tenant", async () => "acme")]);
 * ```
 */
export async function rewriteAsync<Context = unknown>(
  request: RequestLike,
  rules: Rules<NoInfer<Context>>,
  options?: RewriteOptions<Context>,
  ...extra: never[]
): Promise<Request> {
  refuseRules([options, extra]);
  const draft = new Draft(request);
  await run(stepsOf(rules), draft, inputFor(draft, options));
  return build(draft);
}
