import { Draft } from "../core/draft.js";
import { type Step, scrub } from "../core/engine.js";
import { queryOf } from "../core/url.js";
import { fillsOf, withSources } from "../core/vary.js";
import { parseCookies } from "../rules/readers.js";
import type { ExplainStep } from "./types.js";

const CREDENTIALS = ["authorization", "proxy-authorization", "cookie", "set-cookie"];
/** Shorter text turns up in other values by chance, so it is not searched for. */
const SHORTEST_SECRET = 4;

/** Replaces the credentials in the steps with `***`. */
export function mask(steps: ExplainStep[], rules: readonly Step[], request: Request): void {
  const { trust } = scrub(rules, new Draft(request));
  const fills = fillsOf(rules);
  // A header is as secret as those that it is copied from or to.
  const secret = withSources(
    [...CREDENTIALS, ...fills.flat().filter((name) => name[0] === "?" || trust?.covers(name))],
    fills.flatMap(([target, source]) => [
      [target, source],
      [source, target],
    ]),
  );
  const isSecret = (name: string): boolean => secret.has(name) || !!trust?.covers(name);

  // A callback can copy a secret without the rules knowing, so values are searched too.
  const query = queryOf(request.url);
  const texts = [
    ...new URLSearchParams(query).values(),
    ...query.split("&").map((pair) => pair.slice(pair.indexOf("=") + 1)),
    ...parseCookies(request.headers.get("cookie")).map(([, value]) => value),
    ...[...request.headers, ...steps.map(({ header, after }) => [header, after ?? ""] as const)]
      .filter(([name]) => isSecret(name.toLowerCase()))
      .flatMap(([, value]) => [value, value.slice(value.indexOf(" ") + 1)]),
  ]
    .map((text) => text.trim())
    .filter((text) => text.length >= SHORTEST_SECRET);

  for (const step of steps) {
    for (const side of ["before", "after"] as const) {
      const value = step[side];
      if (value && (isSecret(step.header) || texts.some((text) => value.includes(text)))) {
        step[side] = "***";
      }
    }
  }
}
