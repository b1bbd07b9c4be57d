import { HeaderError } from "./errors.js";

/** The query with its `?`, or `""`. It needs no parsing, so it works whatever the `Host` was. */
export function queryOf(url: string): string {
  return /^[^?#]*(\?[^#]*)/.exec(url)?.[1] ?? "";
}

/** Servers build a request's URL from `Host` unchecked, and with no `Host` Bun gives only a path. */
export function parseUrl(url: string): URL {
  try {
    return new URL(url[0] === "/" ? `http://host.invalid${url}` : url);
  } catch {
    const message = "The header host is invalid. Correct its value.";
    throw new HeaderError({ code: "invalid", names: ["host"], message });
  }
}
