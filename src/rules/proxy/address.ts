// Reads and writes IP addresses. Forms that servers read differently, such as `010.1`, are refused.

/** The eight 16-bit groups of an IPv6 address. An IPv4 address is held in its `::ffff:` form. */
export type Address = readonly number[];

const MAPPED: Address = [0, 0, 0, 0, 0, 0xffff];
/** No address is longer, with its brackets, zone and port. */
const LONGEST = 128;

/** Four numbers up to 255 with no leading zero, which is the only way to write such an address. */
const DOTTED = /^(?:(?:25[0-5]|2[0-4]\d|1\d\d|[1-9]?\d)(?:\.(?!$)|$)){4}$/;

/** The two groups of a dotted IPv4 address. */
function parseDotted(text: string): number[] | undefined {
  if (!DOTTED.test(text)) return undefined;
  const [a, b, c, d] = text.split(".").map(Number) as [number, number, number, number];
  return [a * 256 + b, c * 256 + d];
}

/** The groups on one side of `::`. Only the end of the address may be dotted. */
function parseGroups(text: string, isEnd: boolean): number[] | undefined {
  const parts = text ? text.split(":") : [];
  const tail = isEnd && parts.at(-1)?.includes(".") ? parseDotted(parts.pop() as string) : [];
  if (!tail || !parts.every((part) => /^[\da-f]{1,4}$/i.test(part))) return undefined;
  return [...parts.map((part) => Number.parseInt(part, 16)), ...tail];
}

/** An address by itself (RFC 4291 section 2.2). A zone, as in `fe80::1%eth0`, is dropped. */
export function parseAddress(text: string): Address | undefined {
  if (text.length > LONGEST) return undefined;
  if (!text.includes(":")) {
    const groups = parseDotted(text);
    return groups && [...MAPPED, ...groups];
  }
  const sides = text.replace(/%[\w.-]+$/, "").split("::");
  const [left, right] = sides.map((side, at) => parseGroups(side, at === sides.length - 1));
  if (sides.length === 1) return left?.length === 8 ? left : undefined;
  if (sides.length > 2 || !left || !right || left.length + right.length > 7) return undefined;
  return [...left, ...Array<number>(8 - left.length - right.length).fill(0), ...right];
}

/** An address as a proxy or a server reports it: maybe in brackets, and maybe with a port. */
export function parseNode(text: string | null | undefined): Address | undefined {
  if (!text) return undefined;
  // RFC 7239 section 6.3 lets a proxy hide the port behind a name that starts with "_".
  const [, inBrackets, dotted] =
    /^(?:\[([^\]]*)\]|([\d.]+))(?::(?:\d{1,5}|_[\w.-]+))?$/.exec(text) ?? [];
  if (inBrackets !== undefined && !inBrackets.includes(":")) return undefined;
  return parseAddress(inBrackets ?? dotted ?? text);
}

export function isMapped(address: Address): boolean {
  return MAPPED.every((group, at) => address[at] === group);
}

/** Dotted for IPv4. IPv6 is in lower case and its shortest form (RFC 5952 section 4). */
function formatAddress(address: Address): string {
  if (isMapped(address))
    return address
      .slice(6)
      .flatMap((group) => [group >> 8, group & 255])
      .join(".");
  let [start, length] = [0, 0];
  for (let at = 0, zeros = 0; at < 8; at++) {
    zeros = address[at] === 0 ? zeros + 1 : 0;
    if (zeros > length) [start, length] = [at + 1 - zeros, zeros];
  }
  const hex = (groups: Address): string => groups.map((group) => group.toString(16)).join(":");
  if (length < 2) return hex(address);
  return `${hex(address.slice(0, start))}::${hex(address.slice(start + length))}`;
}

/** The address in a node, in its one spelling. */
export function plainAddress(node: string | undefined): string | undefined {
  // Most peers are IPv4, which a server that also listens on IPv6 reports in the mapped form.
  const dotted = node?.startsWith("::ffff:") ? node.slice(7) : node;
  if (dotted && DOTTED.test(dotted)) return dotted;
  const address = parseNode(node);
  return address && formatAddress(address);
}

/** Whether two addresses start with the same `bits` bits. */
export function sharePrefix(a: Address, b: Address, bits: number): boolean {
  return a.every((group, at) => {
    const ignored = 16 - Math.max(0, Math.min(16, bits - at * 16));
    return group >> ignored === (b[at] as number) >> ignored;
  });
}
