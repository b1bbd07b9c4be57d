import { Draft } from "../core/draft.js";
import { type Step, scrub } from "../core/engine.js";
import { ORIGIN, queryOf } from "../core/url.js";
import { fillsOf, WHOLE_URL, withSources } from "../core/vary.js";
import { parseCookies } from "../rules/cookies.js";
import { searcher } from "./search.js";
import type { Explanation } from "./types.js";

const CREDENTIALS = ["authorization", "proxy-authorization", "cookie", "set-cookie"];
/** Shorter text turns up in other values by chance, so it is not searched for. */
const SHORTEST_SECRET = 4;

/** The whole value, and the parts that a callback would take out of it. */
function secretsIn(name: string, value: string): string[] {
  if (name === "cookie") return [value, ...parseCookies(value).map(([, text]) => text)];
  return [value, value.slice(value.indexOf(" ") + 1)];
}

/** The text as it is, percent-decoded, and encoded again. */
function spellings(text: string): string[] {
  // Unlike decodeURIComponent, URLSearchParams never throws.
  const pair = `text=${text.replace(/[+&]/g, encodeURIComponent)}`;
  const decoded = new URLSearchParams(pair).get("text") ?? "";
  return [text, decoded, encodeURIComponent(decoded)];
}

/** Hides every value in the query, the fragment, and each segment of the path that has a secret. */
function maskUrl(url: string, holdsSecret: (text: string) => boolean): string {
  const [origin = ""] = ORIGIN.exec(url) ?? [];
  const [path = ""] = url.slice(origin.length).split(/[?#]/, 1);
  const segments = path.split("/").map((segment) => (holdsSecret(segment) ? "***" : segment));
  const query = queryOf(url);
  const pairs = query
    .slice(1)
    .split("&")
    .map((pair) => pair && `${pair.slice(0, pair.indexOf("=") + 1)}***`);
  return `${origin}${segments.join("/")}${query && `?${pairs.join("&")}`}${url.includes("#") ? "#***" : ""}`;
}

/** Replaces the credentials in the steps and the URL with `***`. */
export function mask({ steps, url }: Explanation, rules: readonly Step[], request: Request): void {
  const { trust } = scrub(rules, new Draft(request));
  const fills = fillsOf(rules);
  // A header is as secret as those that it is copied from or to.
  const secret = withSources(
    [
      ...CREDENTIALS,
      ...fills
        .flat()
        .filter((name) => (name[0] === "?" && name !== WHOLE_URL) || trust?.covers(name)),
    ],
    fills.flatMap(([target, source]) => [
      [target, source],
      [source, target],
    ]),
  );
  const isSecret = (name: string): boolean => secret.has(name) || !!trust?.covers(name);

  // A callback can copy a secret without the rules knowing, so values are searched too.
  const headers = [
    ...[...request.headers].map(([name, value]) => [name.toLowerCase(), value] as const),
    ...steps.map(({ header, after }) => [header, after ?? ""] as const),
  ].filter(([name]) => isSecret(name));
  const query = queryOf(request.url);
  const texts = [
    ...new URLSearchParams(query).values(),
    ...query.split("&").map((pair) => pair.slice(pair.indexOf("=") + 1)),
    ...headers.flatMap(([name, value]) => secretsIn(name, value)),
  ]
    .flatMap(spellings)
    .map((text) => text.trim())
    .filter((text) => text.length >= SHORTEST_SECRET);
  const holdsSecret = searcher(new Set(texts));

  for (const step of steps) {
    for (const side of ["before", "after"] as const) {
      const value = step[side];
      if (value && (isSecret(step.header) || holdsSecret(value))) step[side] = "***";
    }
  }
  if (!url) return;
  url.before = maskUrl(url.before, holdsSecret);
  url.after = maskUrl(url.after, holdsSecret);
}
