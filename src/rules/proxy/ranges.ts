// Reads the list form of `trust`.
import { mistake } from "../../core/mistakes.js";
import { type Address, isMapped, parseAddress, sharePrefix } from "./address.js";

/** The names that Express gives to these ranges. */
const NAMED: Readonly<Record<string, readonly string[]>> = {
  loopback: ["127.0.0.0/8", "::1"],
  linklocal: ["169.254.0.0/16", "fe80::/10"],
  uniquelocal: ["10.0.0.0/8", "172.16.0.0/12", "192.168.0.0/16", "fc00::/7"],
};

/** The bits that the `::ffff:` form puts before an IPv4 address. */
const MAPPED_BITS = 96;

function parseRange(entry: unknown): [start: Address, bits: number] {
  if (typeof entry !== "string") throw mistake("a string in the list for trust", entry);
  const [, text = "", length] = /^([^/]*)(?:\/(0|[1-9]\d*))?$/.exec(entry) ?? [];
  const start = parseAddress(text);
  const bits = length === undefined ? 128 : Number(length) + (text.includes(":") ? 0 : MAPPED_BITS);
  // "::ffff:10.0.0.0/8" looks like one network, but would cover every IPv4 address.
  if (start && bits <= 128 && !(isMapped(start) && bits < MAPPED_BITS)) return [start, bits];
  throw new TypeError(
    `"${entry}" cannot be in trust. Use an address, a range such as "10.0.0.0/8", "loopback", "linklocal" or "uniquelocal".`,
  );
}

/** A function that tells whether an address is in the list. */
export function rangeMatcher(entries: readonly string[]): (address: Address) => boolean {
  const ranges = [...entries]
    .flatMap((entry) => (Object.hasOwn(NAMED, entry) ? NAMED[entry] : [entry]))
    .map(parseRange);
  return (address) => ranges.some(([start, bits]) => sharePrefix(address, start, bits));
}
