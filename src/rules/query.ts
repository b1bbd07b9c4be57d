import { defineRule } from "../core/engine.js";
import { mistake } from "../core/errors.js";
import type { Rule } from "../core/types.js";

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
export function removeQuery(...names: string[]): Rule {
  const unwanted = names.map(parameterName);
  const isKept = (pair: string): boolean => {
    // Decoded as `fromQuery` decodes. The "&" keeps a leading "?" part of the name.
    const parsed = new URLSearchParams(`&${pair}`);
    return !unwanted.some((name) => parsed.has(name));
  };

  return defineRule({ label: "removeQuery" }, (draft): undefined => {
    const url = draft.url ?? draft.request.url;
    const [, path, query, fragment] = /^([^?#]*)\?([^#]*)(.*)/s.exec(url) ?? [];
    if (!query) return;
    const kept = query.split("&").filter(isKept).join("&");
    if (kept !== query) draft.url = `${path}${kept && `?${kept}`}${fragment}`;
  });
}
