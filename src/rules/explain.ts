import { Draft } from "../core/draft.js";
import { flatten, run, type Step, scrub } from "../core/engine.js";
import { type HeaderError, isHeaderError } from "../core/errors.js";
import type { Input } from "../core/input.js";
import { inputFor } from "../core/rewrite.js";
import type { RewriteOptions, Rules } from "../core/types.js";
import { fillsOf, withSources } from "../core/vary.js";
import { parseCookies } from "./readers.js";

/** One change to one header. `null` means that the header is not there. */
export interface ExplainStep {
  rule: string;
  header: string;
  before: string | null;
  after: string | null;
}

/** What `explain` found. Printed, it reads as a table. */
export interface Explanation {
  steps: ExplainStep[];
  /** The rejection that stopped the rules, if there was one. */
  error?: HeaderError;
}

/** Options of `explain`. */
export interface ExplainOptions<Context = unknown> extends RewriteOptions<Context> {
  /**
   * Shows credentials instead of `***`.
   * @default false
   */
  reveal?: boolean | undefined;
}

const CREDENTIALS = ["authorization", "proxy-authorization", "cookie", "set-cookie"];
/** Shorter text turns up in other values by chance, so it is not searched for. */
const SHORTEST_SECRET = 4;

/** Records what the rules write. A rule that writes a header twice has made one change. */
function record(draft: Draft, input: Input): ExplainStep[] {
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
  draft.add = (edit) => {
    const { name: header, value: after } = edit;
    const step = changes.get(header) ?? { rule, header, before: draft.get(header), after };
    if (!changes.has(header)) steps.push(step);
    changes.set(header, step);
    step.after = after;
    add(edit);
  };
  return steps;
}

function mask(steps: ExplainStep[], rules: readonly Step[], { request, url }: Input): void {
  const { trust } = scrub(rules, new Draft(request));
  const fills = fillsOf(rules);
  // A header is as secret as those that it is copied from or to.
  const secret = withSources(
    [...CREDENTIALS, ...fills.flat().filter((name) => name[0] === "?" || trust?.covers(name))],
    fills.flatMap(([target, source]) => [
      [target, source],
      [source, target],
    ]),
  );
  const isSecret = (name: string): boolean => secret.has(name) || !!trust?.covers(name);

  // A callback can copy a secret without the rules knowing, so values are searched too.
  const texts = [
    ...url.searchParams.values(),
    ...url.search.split(/&/).map((pair) => pair.slice(pair.indexOf("=") + 1)),
    ...parseCookies(request.headers.get("cookie")).map(([, value]) => value),
    ...[...request.headers, ...steps.map(({ header, after }) => [header, after ?? ""] as const)]
      .filter(([name]) => isSecret(name))
      .flatMap(([, value]) => [value, value.slice(value.indexOf(" ") + 1)]),
  ]
    .map((text) => text.trim())
    .filter((text) => text.length >= SHORTEST_SECRET);

  for (const step of steps) {
    for (const side of ["before", "after"] as const) {
      const value = step[side];
      if (value && (isSecret(step.header) || texts.some((text) => value.includes(text)))) {
        step[side] = "***";
      }
    }
  }
}

function table({ steps, error }: Explanation): string {
  // Quoted, so that a blank value shows and a client's control characters do not reach a terminal.
  const show = (value: string | null): string => (value === null ? "-" : JSON.stringify(value));
  const rows = [
    ["rule", "header", "before", "after"],
    ...steps.map(({ rule, header, before, after }) => [rule, header, show(before), show(after)]),
  ];
  const width = (column: number): number =>
    Math.max(...rows.map((row) => row[column]?.length ?? 0));
  const widths = [width(0), width(1), width(2)];
  const lines = rows.map((row) => row.map((cell, at) => cell.padEnd(widths[at] ?? 0)).join("  "));
  if (error) lines.push(`${error.status} ${error.code}: ${error.message}`);
  return lines.join("\n");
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
  request: Request,
  rules: Rules<NoInfer<Context>>,
  options?: ExplainOptions<Context>,
): Promise<Explanation> {
  const flat = flatten(rules);
  const draft = new Draft(request);
  const input = inputFor(draft, options);
  const writes = record(draft, input);
  const result: Explanation = { steps: [] };
  try {
    await run(flat, draft, input);
  } catch (error) {
    if (!isHeaderError(error)) throw error;
    result.error = error;
  }
  result.steps = writes.filter(({ before, after }) => before !== after);
  if (options?.reveal !== true) mask(result.steps, flat, input);

  const printer = { value: () => table(result) };
  return Object.defineProperties(result, {
    toString: printer,
    [Symbol.for("nodejs.util.inspect.custom")]: printer,
  });
}
