import type { Draft } from "../core/draft.js";
import { defineRule } from "../core/engine.js";
import { mistake } from "../core/mistakes.js";
import type { Rule } from "../core/types.js";
import { parseUrl, withoutParameters } from "../core/url.js";

export function parameterName(name: unknown): string {
  if (typeof name !== "string" || !name) throw mistake("a non-empty parameter name", name);
  return name;
}

/**
 * Drops these query parameters from the URL. The others keep their order and their escapes, but a
 * `Request` escapes what the URL standard tells it to, so `O'Brien` becomes `O%27Brien`.
 * `fromQuery` reads the input's URL, so it finds the parameters before or after this rule.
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
  const apply = (draft: Draft): undefined => {
    const url = draft.url ?? draft.head.url;
    const rest = withoutParameters(url, unwanted);
    if (rest !== url) draft.url = parseUrl(rest).href;
  };
  const scrub = (draft: Draft): void => {
    try {
      apply(draft);
    } catch {
      // No request can be built at a URL that does not parse.
    }
  };
  return defineRule({ label: "removeQuery", scrub }, apply);
}
