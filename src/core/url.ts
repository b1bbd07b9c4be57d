import { invalidHeader } from "./errors.js";

/** The scheme and host at the start of a URL or of an absolute-form request target. */
export const ORIGIN: RegExp = /^([a-z][\w+.-]*):\/\/([^/?#]*)/i;

/** The query with its `?`, or `""`. It needs no parsing, so it works whatever the `Host` was. */
export function queryOf(url: string): string {
  return /^[^?#]*(\?[^#]*)/.exec(url)?.[1] ?? "";
}

/** Servers build a request's URL from `Host` unchecked, and with no `Host` Bun gives only a path. */
export function parseUrl(url: string): URL {
  try {
    return new URL(url[0] === "/" ? `http://host.invalid${url}` : url);
  } catch {
    throw invalidHeader("host");
  }
}

/** The URL without these parameters. The rest of its text is not touched. */
export function withoutParameters(url: string, names: readonly string[]): string {
  const query = queryOf(url);
  const pairs = query.slice(1).split("&");
  const kept = pairs.filter((pair) => {
    // Decoded as `fromQuery` decodes. The "&" keeps a leading "?" part of the name.
    const parsed = new URLSearchParams(`&${pair}`);
    return !names.some((name) => parsed.has(name));
  });
  if (kept.length === pairs.length) return url;
  const rest = kept.join("&");
  return url.replace(query, () => rest && `?${rest}`);
}

/** The names of the parameters that `before` has and `after` has not. */
export function droppedParameters(before: string, after: string): string[] {
  const left = new Set(new URLSearchParams(queryOf(after)).keys());
  return [...new Set(new URLSearchParams(queryOf(before)).keys())].filter(
    (name) => !left.has(name),
  );
}
