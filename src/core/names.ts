import { mistake } from "./mistakes.js";

/** RFC 9110 section 5.6.2. */
export const TOKEN: RegExp = /^[\w!#$%&'*+.^`|~-]+$/;

/** Checks a header name and returns it in lower case. */
export function headerName(name: unknown): string {
  if (typeof name !== "string") throw mistake("a header name", name);
  if (!TOKEN.test(name)) {
    throw new TypeError(`"${name}" is not a header name. Use letters, digits and "-".`);
  }
  return name.toLowerCase();
}

/** Checks one name or a list of them, and drops repeats. */
export function headerNames(names: string | readonly string[]): [string, ...string[]] {
  const list = [...new Set([names].flat().map(headerName))];
  if (list.length === 0) throw new TypeError("The list is empty. Name at least one header.");
  return list as [string, ...string[]];
}

/** The name as CGI-style backends read it: for them `x_login` and `x.login` are `x-login`. */
export function foldName(name: string): string {
  return name.replace(/[_.]/g, "-");
}

export function isLookAlike(a: string, b: string): boolean {
  return a.length === b.length && (a === b || foldName(a) === foldName(b));
}

/** The name and all its look-alikes, if they are few. Each separator triples their number. */
export function spellingsOf(name: string): string[] | undefined {
  const [first = "", ...rest] = foldName(name).split("-");
  if (rest.length > 2) return undefined;
  return rest.reduce(
    (heads, part) => heads.flatMap((head) => [..."-_."].map((mark) => head + mark + part)),
    [first],
  );
}
