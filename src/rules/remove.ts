// Rules that remove headers by pattern.
import type { Draft, Edit } from "../core/draft.js";
import { defineRule } from "../core/engine.js";
import { headerName } from "../core/names.js";
import type { Rule } from "../core/types.js";

/** A name, a glob where `*` is any run of characters, or a RegExp for the lower-case name. */
export type Pattern = string | RegExp;

type Matcher = (name: string) => boolean;

const BODY_HEADERS = ["content-length", "content-type", "content-encoding", "transfer-encoding"];

function matcher(pattern: Pattern): Matcher {
  // Unlike `test`, `search` keeps no state in a RegExp with the g or y flag.
  if (pattern instanceof RegExp) return (name) => name.search(pattern) >= 0;
  const [head = "", ...middle] = headerName(pattern).split("*");
  const tail = middle.pop();
  if (tail === undefined) return (name) => name === head;
  // Matched piece by piece: a RegExp with several wildcards can backtrack on a client's long name.
  return (name) => {
    if (!name.startsWith(head)) return false;
    let position = head.length;
    for (const piece of middle) {
      const found = name.indexOf(piece, position);
      if (found < 0) return false;
      position = found + piece.length;
    }
    return name.endsWith(tail) && name.length - tail.length >= position;
  };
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
export function remove(...patterns: Pattern[]): Rule {
  // Plain names need no pass over the headers.
  const edits: Edit[] = [];
  const matchers: Matcher[] = [];
  for (const pattern of patterns) {
    if (typeof pattern === "string" && !pattern.includes("*")) {
      edits.push({ name: headerName(pattern), value: null, own: false });
    } else {
      matchers.push(matcher(pattern));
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
export function keepOnly(...patterns: Pattern[]): Rule {
  const matchers = [...patterns, ...BODY_HEADERS].map(matcher);
  return removal(`keepOnly(${patterns.join(", ")})`, (draft) => {
    for (const name of draft.names()) {
      if (!matchers.some((matches) => matches(name))) draft.write(name, null);
    }
  });
}
