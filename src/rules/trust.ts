import type { AliasGroup, Draft } from "../core/draft.js";
import { after, defineRule, type RuleInfo } from "../core/engine.js";
import { assertFunction } from "../core/errors.js";
import { foldName, headerNames } from "../core/names.js";
import { headerEntries } from "../core/text.js";
import type { Awaitable, HeaderValue, Rule, RuleInput, Value } from "../core/types.js";
import { dropMentions } from "./proxy.js";
import { describe, resolver } from "./values.js";

/** What the function given to `trusted` returns. Names that it leaves out stay absent. */
export type TrustedValues = Readonly<Record<string, HeaderValue>> | Headers | null | undefined;

/** The name and all that are aliased to it, and which of those are meant to hold a value. */
function relatives(draft: Draft, name: string): { all: Set<string>; kept: Set<string> } {
  const all = new Set([name]);
  const kept = new Set([name]);
  for (const member of all) {
    for (let group = draft.aliases; group; group = group.next) {
      if (!group.names.some((other) => foldName(other) === foldName(member))) continue;
      for (const other of group.names) all.add(other);
      for (const other of group.kept) kept.add(other);
    }
  }
  return { all, kept };
}

/** Removes every way in which the client can supply these names, and marks them as trusted. */
function seal(draft: Draft, roots: readonly string[]): void {
  const sealed = roots.flatMap((name) => [...relatives(draft, name).all]);
  const names = new Set([...(draft.trust?.names ?? []), ...sealed]);
  const folded = new Set([...names].map(foldName));
  const covers = (name: string): boolean => folded.has(foldName(name));
  draft.trust = { names, covers, adopt };

  for (const name of sealed) draft.write(name, null);
  for (const name of draft.names()) if (!names.has(name) && covers(name)) draft.write(name, null);
  dropMentions(draft, covers);
}

function fill(draft: Draft, name: string, text: string | null): void {
  if (text === null) return;
  for (const target of relatives(draft, name).kept) draft.write(target, text, true);
}

/** What `alias` does when it comes after `trusted`. */
function adopt(draft: Draft, { names, kept }: AliasGroup): boolean {
  const { trust } = draft;
  if (!trust || !names.some(trust.covers)) return false;
  const main = names[0] as string;
  const candidates = [...relatives(draft, main).all].filter((name) => trust.names.has(name));
  const value = candidates.map((name) => draft.get(name)).find(Boolean);
  seal(draft, names);
  fill(draft, main, value ?? null);
  for (const name of names) if (!kept.includes(name)) draft.write(name, null);
  return true;
}

/**
 * A header that only the server may write. It first removes what the client sent: the name, its
 * look-alikes (`_` or `.` for `-`) and its mention in `Connection`. Then it sets the value, if
 * there is one. No later `alias`, `rename` or value helper can fill it from the client's request.
 *
 * @example
 * ```ts
 * import { fromCookie, trusted } from "reheader";
 *
 * const sessions = new Map<string, string>();
 * trusted("x-login", fromCookie("sid", (id) => sessions.get(id)));
 * ```
 */
export function trusted<Context = unknown>(name: string, value: Value<Context>): Rule<Context>;
/**
 * Several trusted headers from one lookup. Names that the result leaves out stay absent, and
 * names that are not listed are ignored.
 *
 * @example
 * ```ts
 * import { trusted } from "reheader";
 *
 * const accounts = new Map<string | null, { login: string; role: string }>();
 * trusted(["x-login", "x-role"], ({ headers }) => {
 *   const account = accounts.get(headers.get("x-api-key"));
 *   return account && { "x-login": account.login, "x-role": account.role };
 * });
 * ```
 */
export function trusted<Context = unknown>(
  names: readonly string[],
  resolve: (input: RuleInput<Context>) => Awaitable<TrustedValues>,
): Rule<Context>;
export function trusted(target: string | readonly string[], value: unknown): Rule {
  const names = headerNames(target);
  if (names.some((name) => name.includes("*"))) {
    throw new TypeError("trusted takes names, not globs. List each name, or use remove first.");
  }
  const info: RuleInfo = {
    ...describe("trusted", names.join(", "), value),
    scrub: (draft) => seal(draft, names),
  };

  if (typeof target === "string") {
    const [name] = names;
    const resolve = resolver(name, value as Value, (draft, text) => fill(draft, name, text));
    return defineRule(info, (draft, input) => {
      seal(draft, names);
      return resolve(draft, input);
    });
  }

  assertFunction(value, "a list of trusted names");
  return defineRule(info, (draft, input) => {
    seal(draft, names);
    return after(input, (value as (input: RuleInput) => unknown)(input), (record) => {
      for (const [name, item] of headerEntries(record ?? {})) {
        if (names.includes(name)) fill(draft, name, draft.accept(name, item));
      }
    });
  });
}
