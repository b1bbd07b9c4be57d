// Reads the `cookie` header (RFC 6265 section 4.2.1).
import { trim } from "../core/text.js";
import { cookieSeparator } from "../runtimes/request.js";

/** The cookies, with their values unquoted but not decoded. */
export function parseCookies(header: string | null): [name: string, value: string][] {
  return (header ?? "").split(cookieSeparator()).flatMap((pair): [string, string][] => {
    const equals = pair.indexOf("=");
    if (equals < 0) return [];
    const value = trim(pair.slice(equals + 1)).replace(/^"(.*)"$/, "$1");
    return [[trim(pair.slice(0, equals)), value]];
  });
}

export function decodeCookie(value: string): string {
  try {
    return decodeURIComponent(value);
  } catch {
    // Not percent-encoding, so the text stands as it is.
    return value;
  }
}

/** The first cookie of this name. Only that one is decoded, since a failed attempt is slow. */
export function cookieValue(header: string | null, name: string): string | null {
  const value = parseCookies(header).find(([key]) => key === name)?.[1];
  return value === undefined ? null : decodeCookie(value);
}
