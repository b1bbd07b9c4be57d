import { Draft } from "../core/draft.js";
import { flatten, run, type Step } from "../core/engine.js";
import { isHeaderError } from "../core/errors.js";
import type { Input } from "../core/input.js";
import { refuseRules } from "../core/mistakes.js";
import { inputFor } from "../core/rewrite.js";
import type { RequestLike, RewriteOptions, Rules } from "../core/types.js";
import { mask } from "./mask.js";
import { table } from "./table.js";
import type { ExplainStep, Explanation } from "./types.js";

/** Options of `explain`. */
export interface ExplainOptions<Context = unknown> extends RewriteOptions<Context> {
  /**
   * Shows credentials instead of `***`.
   * @default false
   */
  reveal?: boolean | undefined;
}

/** Records what the rules write, and which of them change the URL.
 * A rule that writes a header twice has made one change. */
function record(draft: Draft, input: Input): { steps: ExplainStep[]; movers: string[] } {
  const movers: string[] = [];
  let url: string | undefined;
  const steps: ExplainStep[] = [];
  const add = draft.add.bind(draft);
  const changes = new Map<string, ExplainStep>();
  let rule = "";
  Object.defineProperty(input, "step", {
    set({ label }: Step) {
      rule = label;
      changes.clear();
    },
  });
  Object.defineProperty(draft, "url", {
    get: () => url,
    set(value: string) {
      url = value;
      movers.push(rule);
    },
  });
  draft.add = (edit) => {
    const { name: header, value: after } = edit;
    const step = changes.get(header) ?? { rule, header, before: draft.get(header), after };
    if (!changes.has(header)) steps.push(step);
    changes.set(header, step);
    step.after = after;
    add(edit);
  };
  return { steps, movers };
}

/**
 * A dry run: which rule changed which header. Callbacks run, but no request is built and the body
 * is left alone. Credentials are masked unless `reveal` is set.
 *
 * @example
 * ```ts
 * import { alias, explain } from "reheader";
 *
 * const request = new Request("https://api.example/", { headers: { "custmer-key": "k1" } });
 * console.log(await explain(request, [alias("customer-key", "custmer-key")]));
 * ```
 */
export async function explain<Context = unknown>(
  request: RequestLike,
  rules: Rules<NoInfer<Context>>,
  options?: ExplainOptions<Context>,
  ...extra: never[]
): Promise<Explanation> {
  refuseRules([options, extra]);
  const flat = flatten(rules);
  const draft = new Draft(request);
  const input = inputFor(draft, options);
  const { steps, movers } = record(draft, input);
  const result: Explanation = { steps: [] };
  try {
    await run(flat, draft, input);
  } catch (error) {
    if (!isHeaderError(error)) throw error;
    result.error = error;
  }
  result.steps = steps.filter(({ before, after }) => before !== after);
  if (draft.url) result.url = { rule: movers.join(", "), before: draft.head.url, after: draft.url };
  if (options?.reveal !== true) mask(result, flat, draft.request);

  const printer = { value: () => table(result) };
  return Object.defineProperties(result, {
    toString: printer,
    [Symbol.for("nodejs.util.inspect.custom")]: printer,
  });
}
