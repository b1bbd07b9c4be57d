// Keeps shared caches right when a rule fills one header from another (RFC 9111 section 4.1).

import { hidesDecoding } from "../runtimes/deno/response.js";
import { keepAlive, responseInit } from "../runtimes/request.js";
import type { Head } from "./draft.js";
import type { RuleInfo, Step } from "./engine.js";
import { listOf } from "./text.js";

export type Fills = NonNullable<RuleInfo["fills"]>;

/** As the target of a fill, the URL. Every response depends on it, though no `Vary` says so. */
export const WHOLE_URL = "?";

/** Every fill that the rules can make. A branch that is skipped now may run for the next client. */
export function fillsOf(steps: readonly Step[], found: Fills[number][] = []): Fills {
  // A loop, since `forward` asks at every call and `flatMap` is slow.
  for (const { fills, children } of steps) {
    if (fills) found.push(...fills);
    if (children) fillsOf(children, found);
  }
  return found;
}

export function fillsUrl(fills: Fills): boolean {
  return fills.some(([target]) => target === WHOLE_URL);
}

/** The names, followed by all that can fill them through any chain of rules. */
export function withSources(names: Iterable<string>, fills: Fills): Set<string> {
  const found = new Set(names);
  for (const name of found) {
    for (const [target, source] of fills) if (target === name) found.add(source);
  }
  return found;
}

/** The value of `Vary` with the headers that can fill those it names, if that adds any. */
export function widened(vary: string | null, fills: Fills): string | undefined {
  if (!vary && !fillsUrl(fills)) return undefined;
  const named = new Set(listOf(vary));
  // The query is part of a cache's key already.
  const added = [...withSources([...named, WHOLE_URL], fills)].filter(
    (name) => !named.has(name) && name[0] !== "?",
  );
  return added.length === 0 || named.has("*")
    ? undefined
    : [vary, ...added].filter(Boolean).join(", ");
}

/** Widens the `Vary` of a response. Any other result passes through. */
export function widenVary<Result>(result: Result, fills: Fills, request: Head): Result {
  const response = result as Response | undefined;
  const vary = response?.headers?.get?.("vary");
  const value = vary !== undefined && widened(vary, fills);
  // No cache stores an upgrade, and only the very same response carries its socket.
  if (!response || !value || response.status < 200) return result;

  try {
    response.headers.set("vary", value);
    return result;
  } catch {
    // A response from `fetch` or from a cache has immutable headers.
    const copy = new Response(response.body, responseInit(response));
    copy.headers.set("vary", value);
    keepAlive(response, copy);
    if (hidesDecoding(response, request.headers.get("range") !== null)) {
      copy.headers.delete("content-encoding");
      copy.headers.delete("content-length");
    }
    return copy as Result;
  }
}
