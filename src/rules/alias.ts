import type { Draft } from "../core/draft.js";
import { after, defineRule, type Pending } from "../core/engine.js";
import { assertFunction, HeaderError, mistake } from "../core/errors.js";
import type { Input } from "../core/input.js";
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
  { keep = true, onConflict, onLegacy }: AliasOptions<Context> = {},
): Rule<Context> {
  const main = headerName(name);
  const old = headerNames(legacy);
  if (old.includes(main)) throw new TypeError(`"${main}" cannot be an alias of itself.`);
  if (onConflict && onConflict !== "reject") throw mistake('"reject" for onConflict', onConflict);
  if (onLegacy) assertFunction(onLegacy, "onLegacy");
  const names = [main, ...old];
  const kept = keep ? names : [main];

  function unite(draft: Draft): void {
    const values = names.map((key) => draft.get(key));
    const value = values.find(Boolean);
    if (!value) return;
    if (onConflict && values.some((other) => other && other !== value)) {
      const differing = names.filter((_, index) => values[index]);
      const message = `The headers ${differing.join(", ")} differ. Send only "${main}".`;
      throw new HeaderError({ code: "conflict", names: differing, message });
    }
    names.forEach((key, index) => {
      const wanted = keep || index === 0 ? value : null;
      if (values[index] !== wanted) draft.write(key, wanted);
    });
  }

  /** Records the group for a later `trusted`. Returns whether an earlier one has taken it over. */
  function link(draft: Draft): boolean {
    draft.aliases = { names, kept, next: draft.aliases };
    return draft.trust?.adopt(draft, draft.aliases) ?? false;
  }

  function apply(draft: Draft, input: Input<Context>, start = 0): Pending {
    const index = onLegacy ? old.findIndex((key, at) => at >= start && draft.source.get(key)) : -1;
    if (index >= 0) {
      const reported = onLegacy?.(old[index] as string, input);
      return after(input, reported, () => apply(draft, input, index + 1));
    }
    if (!link(draft)) unite(draft);
    return undefined;
  }

  const fills = kept.flatMap((target) => names.map((source) => [target, source] as const));
  return defineRule({ label: `alias(${names.join(", ")})`, fills, scrub: link }, apply);
}
