// What every adapter does with a request: run the rules, call the handler, widen Vary.
import { build } from "../../core/copy.js";
import { Draft } from "../../core/draft.js";
import { flatten, isThenable, run } from "../../core/engine.js";
import { type HeaderError, isHeaderError } from "../../core/errors.js";
import { Input, type Locate } from "../../core/input.js";
import { assertFunction, refuseRules } from "../../core/mistakes.js";
import type { Awaitable, RuleInput, Rules } from "../../core/types.js";
import { fillsOf, widenVary } from "../../core/vary.js";

/** Options of every adapter. */
export interface AdapterOptions<Context = unknown> {
  /**
   * Answers a rejection. If it returns nothing, the default answer is sent.
   * @default (error) => error.toResponse()
   */
  onReject?:
    | ((error: HeaderError, input: RuleInput<Context>) => Awaitable<Response | undefined>)
    | ((error: HeaderError, input: RuleInput<Context>) => void)
    | undefined;
  /**
   * Whether a response's `Vary` gains the headers that can fill those it names.
   * @default true
   */
  vary?: boolean | undefined;
}

/** What a wrapped handler returns: its own result, a rejection, or a promise of either. */
export type Answer<Result> = Result | Response | Promise<Awaited<Result> | Response>;

/** What differs between the places that a handler runs in. */
export interface Host<Context> {
  locate: Locate<Context>;
  /** Makes the request that the handler gets. */
  build?: (draft: Draft, context: Context) => Request;
  /** Throws if the handler's result cannot work for a rewritten request. */
  verify?: ((result: unknown, request: Request) => void) | undefined;
}

export type HandlerStep<Context> = <Result>(
  request: Request,
  context: Context,
  handle: (request: Request) => Result,
) => Answer<Result>;

function then(result: unknown, next: (value: unknown) => unknown): unknown {
  return isThenable(result) ? Promise.resolve(result).then(next) : next(result);
}

export function createStep<Context>(
  rules: Rules<Context>,
  options: AdapterOptions<Context> | undefined,
  host: Host<Context>,
  extra: unknown[],
): HandlerStep<Context> {
  const steps = flatten(rules);
  refuseRules([options, extra]);
  const { onReject, vary } = options ?? {};
  const fills = vary === false ? [] : fillsOf(steps);
  if (onReject) assertFunction(onReject, "onReject");

  function proceed(draft: Draft, context: Context, handle: (request: Request) => unknown): unknown {
    // Aliases and trust travel with the copy, for the rules of a later middleware.
    const changed = draft.edits.length > 0 || draft.url || draft.aliases || draft.trust;
    const request = changed ? (host.build?.(draft, context) ?? build(draft)) : draft.request;
    const result = handle(request);
    if (fills.length === 0 && !host.verify) return result;
    return then(result, (response) => {
      host.verify?.(response, request);
      return fills.length > 0 ? widenVary(response, fills, request) : response;
    });
  }

  function reject(error: unknown, input: Input<Context>): unknown {
    if (!isHeaderError(error)) throw error;
    // Never `undefined`: a router would take that as leave to try its next handler.
    return then(onReject?.(error, input), (response) =>
      widenVary(response || error.toResponse(), fills, input.request),
    );
  }

  return ((request, context, handle) => {
    const draft = new Draft(request);
    const input = new Input(draft, context, host.locate);
    let pending: Promise<void> | undefined;
    try {
      pending = run(steps, draft, input);
    } catch (error) {
      return reject(error, input);
    }
    if (!pending) return proceed(draft, context, handle);
    return pending.then(
      () => proceed(draft, context, handle),
      (error) => reject(error, input),
    );
  }) as HandlerStep<Context>;
}
