// What the reheader middlewares of one app share about one request. It hangs on the framework's
// context, because other middleware may replace the request with one that has no link to its draft.
import type { Draft } from "../../core/draft.js";
import { run, scrub } from "../../core/engine.js";
import type { Input } from "../../core/input.js";
import type { Gate } from "./gate.js";
import { resume } from "./resume.js";

/** Registered, so that the ESM and CJS builds share it. */
const VISIT: unique symbol = /* @__PURE__ */ Symbol.for("reheader.visit");

export interface Visit {
  /** The draft of the last rules that ran. */
  last?: Draft | undefined;
  /** The requests that the framework still holds, all of which must show the rules' result. */
  readonly held: Set<Request>;
  /** The last run of each middleware. */
  readonly runs: Map<object, Run>;
}

export interface Run {
  /** What the rules read. */
  readonly input: Request;
  /** The headers that they left. */
  readonly output: Headers;
}

/** The visit that belongs to `scope`, an object that lives as long as the request. */
export function visitOf(scope: object): Visit {
  const holder = scope as { [VISIT]?: Visit };
  holder[VISIT] ??= { held: new Set(), runs: new Map() };
  return holder[VISIT];
}

/**
 * Runs the rules and gives their draft to `commit`. If they reject the request, it resolves to the
 * answer. `onReject`, error pages and outer middleware run after a failure, so `commit` then gets a
 * draft without what the rules guard.
 */
export async function runRules<Context>(
  gate: Gate<Context>,
  input: Input<Context>,
  request: Request,
  commit: (draft: Draft, passed: boolean) => void,
): Promise<Response | undefined> {
  const { draft } = input;
  try {
    await run(gate.steps, draft, input);
  } catch (error) {
    const scrubbed = scrub(gate.steps, resume(request, draft.earlier));
    commit(scrubbed, false);
    // The framework's request may have been edited, and `onReject` is promised what was sent.
    return gate.reject(error, Object.assign(input, { request: scrubbed.request }));
  }
  commit(draft, true);
  return undefined;
}
