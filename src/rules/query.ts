import { defineRule } from "../core/engine.js";
import { mistake } from "../core/mistakes.js";
import type { Rule } from "../core/types.js";
import { parseUrl, queryOf } from "../core/url.js";

export function parameterName(name: unknown): string {
  if (typeof name !== "string" || !name) throw mistake("a non-empty parameter name", name);
  return name;
}

/**
 * Drops these query parameters from the URL. The others stay byte for byte. `fromQuery` reads the
 * input's URL, so it finds them before or after this rule.
 *
 * @example
 * ```ts
 * import { fromQuery, removeQuery, setDefault } from "reheader";
 *
 * const rules = [setDefault("gsid", fromQuery("gsid")), removeQuery("gsid")];
 * ```
 */
export function removeQuery(...names: (string | readonly string[])[]): Rule {
  const unwanted = names.flat().map(parameterName);
  const isKept = (pair: string): boolean => {
    // Decoded as `fromQuery` decodes. The "&" keeps a leading "?" part of the name.
    const parsed = new URLSearchParams(`&${pair}`);
    return !unwanted.some((name) => parsed.has(name));
  };

  return defineRule({ label: "removeQuery" }, (draft): undefined => {
    const url = draft.url ?? draft.head.url;
    const query = queryOf(url);
    const pairs = query.slice(1).split("&");
    const kept = pairs.filter(isKept);
    if (kept.length === pairs.length) return;
    const rest = kept.join("&");
    draft.url = parseUrl(url.replace(query, () => rest && `?${rest}`)).href;
  });
}
