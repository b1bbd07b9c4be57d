// Rules that remove headers by pattern.
import type { Draft, Edit } from "../core/draft.js";
import { defineRule } from "../core/engine.js";
import { headerName } from "../core/names.js";
import type { Rule } from "../core/types.js";
import { type Matcher, matcher, type Pattern } from "./patterns.js";

const BODY_HEADERS = ["content-length", "content-type", "content-encoding", "transfer-encoding"];

/** Header names match in any letter case. */
function headerMatcher(pattern: Pattern): Matcher {
  if (!(pattern instanceof RegExp)) return matcher(headerName(pattern));
  return matcher(pattern.ignoreCase ? pattern : new RegExp(pattern, `${pattern.flags}i`));
}

function removal(label: string, apply: (draft: Draft) => undefined): Rule {
  return defineRule({ label, scrub: apply }, apply);
}

/**
 * Removes the headers that match any pattern.
 *
 * @example
 * ```ts
 * import { remove } from "reheader";
 *
 * remove("x-debug", "x-internal-*", /_/);
 * ```
 */
export function remove(...given: (Pattern | readonly Pattern[])[]): Rule {
  const patterns = given.flat();
  // Plain names need no pass over the headers.
  const edits: Edit[] = [];
  const matchers: Matcher[] = [];
  for (const pattern of patterns) {
    if (typeof pattern === "string" && !pattern.includes("*")) {
      edits.push({ name: headerName(pattern), value: null, own: false });
    } else {
      matchers.push(headerMatcher(pattern));
    }
  }
  return removal(`remove(${patterns.join(", ")})`, (draft) => {
    for (const edit of edits) draft.add(edit);
    for (const matches of matchers) {
      for (const name of draft.names(matches)) draft.write(name, null);
    }
  });
}

/**
 * Removes every header that matches no pattern, except those that describe the body:
 * `content-length`, `content-type`, `content-encoding` and `transfer-encoding`.
 *
 * @example
 * ```ts
 * import { keepOnly } from "reheader";
 *
 * keepOnly("accept*", "authorization");
 * ```
 */
export function keepOnly(...given: (Pattern | readonly Pattern[])[]): Rule {
  const patterns = given.flat();
  const matchers = [...patterns, ...BODY_HEADERS].map(headerMatcher);
  return removal(`keepOnly(${patterns.join(", ")})`, (draft) => {
    for (const name of draft.names()) {
      if (!matchers.some((matches) => matches(name))) draft.write(name, null);
    }
  });
}
