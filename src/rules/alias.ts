import type { Draft } from "../core/draft.js";
import { after, defineRule, type Pending } from "../core/engine.js";
import { HeaderError } from "../core/errors.js";
import type { Input } from "../core/input.js";
import { assertFunction, assertOptions, mistake } from "../core/mistakes.js";
import { headerName, headerNames } from "../core/names.js";
import type { Rule, RuleInput } from "../core/types.js";

/** Options of `alias`. */
export interface AliasOptions<Context = unknown> {
  /**
   * Whether the legacy names stay readable. `false` removes them.
   * @default true
   */
  keep?: boolean | undefined;
  /**
   * `"reject"` rejects a request whose names hold differing values, as `conflict`.
   * @default undefined, where the first name that is present wins
   */
  onConflict?: "reject" | undefined;
  /**
   * Called for each legacy name that the client sent. A promise that it returns is awaited.
   * @default undefined
   */
  onLegacy?: ((legacyName: string, input: RuleInput<Context>) => unknown) | undefined;
}

/**
 * Makes several names read the same: the first that is present of `name`, then the legacy names in
 * order. If one of them is trusted, all hold the trusted value or are absent.
 *
 * @example
 * ```ts
 * import { alias } from "reheader";
 *
 * alias("customer-key", "custmer-key", { onLegacy: (name) => console.warn(`${name} is old`) });
 * ```
 */
export function alias<Context = unknown>(
  name: string,
  legacy: string | readonly string[],
  options: AliasOptions<Context> = {},
  ...extra: never[]
): Rule<Context> {
  assertOptions(options, extra);
  const { keep = true, onConflict, onLegacy } = options;
  const main = headerName(name);
  const old = headerNames(legacy);
  if (old.includes(main)) throw new TypeError(`"${main}" cannot be an alias of itself.`);
  if (onConflict && onConflict !== "reject") throw mistake('"reject" for onConflict', onConflict);
  if (onLegacy) assertFunction(onLegacy, "onLegacy");
  const names = [main, ...old];
  const kept = keep ? names : [main];
  const group = { names, kept, next: undefined };

  function refuseConflict(draft: Draft): void {
    const present = names.filter((key) => draft.get(key));
    if (new Set(present.map((key) => draft.get(key))).size > 1) {
      const message = `The headers ${present.join(", ")} differ. Send only "${main}".`;
      throw new HeaderError({ code: "conflict", names: present, message });
    }
  }

  function unite(draft: Draft): void {
    if (onConflict) refuseConflict(draft);
    for (const first of names) {
      const value = draft.get(first);
      if (!value) continue;
      for (const key of kept) if (key !== first) draft.write(key, value);
      if (!keep) for (const key of old) draft.write(key, null);
      return;
    }
  }

  /** Records the group for a later `trusted`. Returns whether an earlier one has taken it over. */
  function link(draft: Draft): boolean {
    draft.aliases = draft.aliases ? { ...group, next: draft.aliases } : group;
    return draft.trust?.adopt(draft, draft.aliases) ?? false;
  }

  function apply(draft: Draft): undefined {
    if (!link(draft)) unite(draft);
  }

  /** Calls `onLegacy` for the legacy names from `index` on, then applies the alias. */
  function report(draft: Draft, input: Input<Context>, index = 0): Pending {
    const key = old[index];
    if (key === undefined) return apply(draft);
    const reported = draft.source.get(key) && onLegacy?.(key, input);
    return after(input, reported, () => report(draft, input, index + 1));
  }

  const fills = kept.flatMap((target) => names.map((source) => [target, source] as const));
  return defineRule(
    { label: `alias(${names.join(", ")})`, fills, scrub: link },
    onLegacy ? report : apply,
  );
}
