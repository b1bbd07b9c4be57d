// Reads the `Forwarded` header (RFC 7239 section 4).
import { trim } from "../../core/text.js";

/** What one proxy reported, by lower-case parameter name. It is `undefined` if it is malformed. */
type Element = ReadonlyMap<string, string> | undefined;

/**
 * Splits at each separator outside quotes. It reads from the right, where our own proxies write,
 * so a quote that the client leaves open cannot swallow what they add.
 */
function split(text: string, separator: string): string[] {
  const parts: string[] = [];
  let end = text.length;
  let isQuoted = false;
  for (let at = end - 1; at >= 0; at--) {
    // A quote that opens a value follows "=", so one that follows a backslash is inside it.
    if (text[at] === '"' && !(isQuoted && text[at - 1] === "\\")) isQuoted = !isQuoted;
    if (text[at] !== separator || isQuoted) continue;
    parts.push(text.slice(at + 1, end));
    end = at;
  }
  parts.push(text.slice(0, end));
  return parts.reverse().map(trim).filter(Boolean);
}

/** The RFC wants quotes around a port or an IPv6 address, but many proxies leave them out. */
function parseValue(text: string): string | undefined {
  if (!/[\s"]/.test(text)) return text;
  if (text.length < 2 || !text.startsWith('"') || !text.endsWith('"')) return undefined;
  const inside = text.slice(1, -1);
  return /["\\]/.test(inside.replace(/\\./g, "")) ? undefined : inside.replace(/\\(.)/g, "$1");
}

function parseElement(text: string): Element {
  const element = new Map<string, string>();
  for (const pair of split(text, ";")) {
    const name = /^[\w-]+(?==)/.exec(pair)?.[0].toLowerCase();
    const value = name && parseValue(pair.slice(name.length + 1));
    if (!name || value === undefined || element.has(name)) return undefined;
    element.set(name, value);
  }
  return element;
}

/** One element for each proxy, the nearest last. */
export function parseElements(header: string | null): Element[] {
  return split(header ?? "", ",").map(parseElement);
}
