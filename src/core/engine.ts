// Runs rules. There is one engine: it stays synchronous until a callback returns a promise.
import type { Draft } from "./draft.js";
import type { Input } from "./input.js";
import { mistake, RULE } from "./mistakes.js";
import type { Awaitable, Rule, Rules } from "./types.js";

/** A promise only if there is something to wait for. */
export type Pending = Promise<void> | undefined;

/** What can be known about a rule without running it. */
export interface RuleInfo {
  /** Names the rule in `explain`. It never holds a value. */
  label: string;
  /** Which header the rule can fill from which other. A query parameter is written `?name`. */
  fills?: readonly (readonly [target: string, source: string])[];
  /** Whether the value that it writes is the client's text from one of those sources. */
  copies?: boolean;
  /** The rules nested in this one. */
  children?: readonly Step[];
  /** Removes what the rule would keep from a handler, and calls no callback. */
  scrub?: (draft: Draft) => void;
}

type Apply<Context> = (draft: Draft, input: Input<Context>) => Pending;

/** A rule as the engine sees it. */
export type Step = Apply<unknown> & RuleInfo;

export function defineRule<Context>(info: RuleInfo, apply: Apply<Context>): Rule<Context> {
  return Object.assign(apply, info, { [RULE]: true }) as unknown as Rule<Context>;
}

function isStep(rule: unknown): rule is Step {
  return typeof rule === "function" && (rule as Step).label !== undefined;
}

/** The steps of a list that is used at once. Most lists are flat already. */
export function stepsOf(rules: Rules<never>): readonly Step[] {
  if (!Array.isArray(rules)) return flatten(rules);
  for (const rule of rules) if (!isStep(rule)) return flatten(rules);
  return rules as Step[];
}

/** Checks a list of rules and makes a flat copy. */
export function flatten(rules: Rules<never> | Rule<never>, steps: Step[] = []): Step[] {
  if (Array.isArray(rules)) {
    for (const rule of rules) if (rule !== false && rule != null) flatten(rule, steps);
  } else if (isStep(rules)) {
    steps.push(rules);
  } else {
    const expected = 'a list of rules, such as [remove("x-debug"), stripHopByHop()]';
    throw mistake(expected, rules, "The rules come before the handler.");
  }
  return steps;
}

/** The steps and all that are nested in them, whatever their conditions. */
export function everyStep(steps: readonly Step[]): Step[] {
  return steps.flatMap((step) => [step, ...everyStep(step.children ?? [])]);
}

export function run(steps: readonly Step[], draft: Draft, input: Input, start = 0): Pending {
  for (let index = start; index < steps.length; index++) {
    const step = steps[index] as Step;
    input.step = step;
    const pending = step(draft, input);
    if (pending) return pending.then(() => run(steps, draft, input, index + 1));
  }
  return undefined;
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === "function";
}

/** Goes on with what a callback returned: at once, or when its promise resolves. */
export function after<T>(input: Input, result: Awaitable<T>, next: (value: T) => unknown): Pending {
  if (!isThenable(result)) return next(result) as Pending;
  const promise = Promise.resolve(result);
  if (!input.sync) return promise.then(next) as Pending;
  // Nobody will await this promise, and an unhandled rejection would end the process.
  promise.catch(() => {});
  throw new TypeError(`${input.step?.label} met a promise. Use rewriteAsync instead of rewrite.`);
}

/** Removes all that the rules would keep from a handler, for when they could not finish. */
export function scrub(steps: readonly Step[], draft: Draft): Draft {
  for (const step of everyStep(steps)) step.scrub?.(draft);
  return draft;
}
