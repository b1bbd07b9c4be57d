import { isThenable } from "../../core/engine.js";
import { assertOptions } from "../../core/mistakes.js";
import { headerName } from "../../core/names.js";
import type { Awaitable, RuleInput } from "../../core/types.js";
import type { Reader } from "../values.js";
import { plainAddress } from "./address.js";
import { chainOf, hopCounter, outermost, type ProxyTrust, X_FORWARDED_FOR } from "./hops.js";

/** Options of `clientAddress`. */
export interface ClientAddressOptions<Context = unknown> {
  /** Which hops are your own proxies. */
  trust: ProxyTrust<Context>;
  /**
   * `"forwarded"` reads RFC 7239's header. Any other name is a header that holds one address, such
   * as `"cf-connecting-ip"`.
   * @default "x-forwarded-for"
   */
  header?: string | undefined;
}

/**
 * A value: the first address, from the right, that is not one of your proxies. It has no port,
 * brackets or `::ffff:`. There is no value if that entry is not an address.
 *
 * @example
 * ```ts
 * import { clientAddress, trusted } from "reheader";
 *
 * trusted("x-real-ip", clientAddress({ trust: ["10.0.0.0/8"] }));
 * ```
 */
export function clientAddress<Context = unknown>(
  options: ClientAddressOptions<Context>,
  ...extra: never[]
): (input: RuleInput<Context>) => Awaitable<string | undefined> {
  assertOptions(options, extra);
  const header = headerName(options?.header ?? X_FORWARDED_FOR);
  const countHops = hopCounter(options?.trust, header);

  function pick(input: RuleInput, hops: number): string | undefined {
    return plainAddress(outermost(chainOf(input, header), hops + 1));
  }
  function read(input: RuleInput<Context>): Awaitable<string | undefined> {
    const hops = countHops(input);
    return isThenable(hops) ? hops.then((count) => pick(input, count)) : pick(input, hops);
  }
  const info: Reader = { text: "clientAddress", sources: [header], vouched: true };
  return Object.assign(read, info);
}
