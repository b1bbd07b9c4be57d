// Turns what callers give into the text of a header, and judges that text.
import { HeaderError } from "./errors.js";
import { mistake } from "./mistakes.js";
import { headerName } from "./names.js";

const MAX_LENGTH = 128 * 1024;
/** What RFC 9110 section 5.5 does not allow in a field value. */
const UNSAFE = /[^\t -~\x80-\xff]/;
const WHITESPACE = " \t\r\n";

/** Trims as `Headers` does. A RegExp anchored at the end would take quadratic time. */
export function trim(text: string): string {
  let start = 0;
  let end = text.length;
  while (start < end && WHITESPACE.includes(text.charAt(start))) start++;
  while (start < end && WHITESPACE.includes(text.charAt(end - 1))) end--;
  return text.slice(start, end);
}

/** Deno and Workers join cookies with a comma, against RFC 6265 section 5.4, so we join. */
export function join(name: string, values: readonly string[]): string {
  return trim(values.join(name === "cookie" ? "; " : ", "));
}

/** The members of a comma-separated header, in lower case. */
export function listOf(value: string | null | undefined): string[] {
  return value?.toLowerCase().match(/[^\s,]+/g) ?? [];
}

/** The text of a value, or `null` for no value. */
export function toText(name: string, value: unknown): string | null {
  if (value == null) return null;
  if (typeof value === "string" || Number.isFinite(value)) return trim(`${value}`);
  if (Array.isArray(value) && value.every((item) => typeof item === "string")) {
    return value.length > 0 ? join(name, value.map(trim)) : null;
  }
  throw mistake(`a string, finite number or string array for "${name}" (see json())`, value);
}

/** Why the text cannot be sent, if it cannot. */
export function refusal(name: string, text: string): HeaderError | undefined {
  const names = [name];
  if (text.length > MAX_LENGTH) {
    const message = `The value for "${name}" is over 128 KiB. Send it in the body.`;
    return new HeaderError({ code: "too_large", names, message });
  }
  if (UNSAFE.test(text)) {
    const message = `The value for "${name}" has a control character or one above U+00FF. Encode it with json() or encodeURIComponent().`;
    return new HeaderError({ code: "unsafe_value", names, message });
  }
  return undefined;
}

/** The entries of a record, or of anything that iterates pairs, with checked names. */
export function headerEntries(headers: unknown): [name: string, value: unknown][] {
  // A promise or a Request has no entries, and would pass for an empty record.
  const iterable = Symbol.iterator in Object(headers);
  if (!iterable && {}.toString.call(headers) !== "[object Object]") {
    throw mistake("a record of headers, Headers or pairs", headers);
  }
  const entries = iterable ? [...(headers as unknown[])] : Object.entries(headers as object);
  return entries.map((pair) => {
    if (!Array.isArray(pair) || pair.length !== 2) throw mistake("a [name, value] pair", pair);
    return [headerName(pair[0]), pair[1]];
  });
}
