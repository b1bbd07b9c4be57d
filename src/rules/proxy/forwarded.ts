// Tells the next hop about the client.
import type { Draft } from "../../core/draft.js";
import { after, defineRule } from "../../core/engine.js";
import { foldName } from "../../core/names.js";
import type { Rule, RuleInput } from "../../core/types.js";
import { dropMentions, lastEdit } from "../hop-by-hop.js";
import { plainAddress } from "./address.js";
import { clientOrigin } from "./client-origin.js";
import { parseElements } from "./elements.js";
import {
  familyOf,
  hopCounter,
  membersOf,
  outermost,
  type ProxyTrust,
  X_FORWARDED_FOR,
} from "./hops.js";
import { publicOrigin } from "./public-url.js";

/** Options of `forwarded`. */
export interface ForwardedOptions<Context = unknown> {
  /**
   * Which hops are your own proxies. If the peer is one, what it reports is kept and extended.
   * @default false
   */
  trust?: ProxyTrust<Context> | undefined;
  /**
   * `"forwarded"` reads what your proxies report from RFC 7239's header.
   * @default the x-forwarded-* family
   */
  header?: "forwarded" | (string & {}) | undefined;
}

/** What our own proxies have said of the client, as the values of the x-forwarded-* family. */
type Report = Partial<Record<"for" | "host" | "proto", string | null | undefined>>;

const isForwarding = (name: string): boolean =>
  /^(forwarded$|x[-_.]forwarded[-_.]|x[-_.]real[-_.]ip$)/.test(name);

function dropClaims(draft: Draft, isBelieved?: (name: string) => boolean): void {
  for (const name of draft.names(isForwarding)) {
    if (lastEdit(draft, name)?.own || draft.trust?.owns(name)) continue;
    // Even a proxy of ours passes on look-alikes such as `x_forwarded_for` unchecked.
    if (!isBelieved?.(name) || name !== foldName(name)) draft.write(name, null);
  }
  dropMentions(draft, isForwarding);
}

function write(draft: Draft, name: string, text: string): void {
  if (!draft.trust?.owns(name)) draft.write(name, text || null);
}

/** Reads `Forwarded`, and adds the peer to it, so that both families tell the same. */
function extendForwarded(draft: Draft, hops: number, peer: string | undefined): Report {
  const value = draft.get("forwarded");
  const elements = parseElements(value);
  const ours = outermost(elements, hops);
  const node = peer?.includes(":") ? `"[${peer}]"` : (peer ?? "unknown");
  if (value) write(draft, "forwarded", `${value}, for=${node}`);
  // A value with a comma would turn into a list, whose members the next hop could take for ours.
  const [host, proto] = ["host", "proto"].map((name) => ours?.get(name)?.match(/^[^,]*$/)?.[0]);
  const nodes = elements.map((element) => plainAddress(element?.get("for")) ?? "unknown");
  return { for: nodes.join(", "), host, proto };
}

/** Reads the x-forwarded-* family. Given a count of hops, it picks one host and scheme of a list. */
function readFamily(draft: Draft, hops: number | undefined): Report {
  const [host, proto] = ["x-forwarded-host", "x-forwarded-proto"].map((name) =>
    hops ? outermost(membersOf(draft.get(name)), hops) : draft.get(name),
  );
  return { for: draft.get(X_FORWARDED_FOR), host, proto };
}

/**
 * Writes `x-forwarded-for`, `x-forwarded-host` and `x-forwarded-proto`. What the client sent in
 * `forwarded`, `x-forwarded-*` and `x-real-ip` is dropped. If the peer is a proxy of yours, what it
 * reports stays, and its address is added to `x-forwarded-for`.
 *
 * @example
 * ```ts
 * import { forwarded } from "reheader";
 *
 * forwarded({ trust: ["10.0.0.0/8"] });
 * ```
 */
export function forwarded<Context = unknown>(
  options: ForwardedOptions<Context> = {},
  ...extra: never[]
): Rule<Context> {
  const header = familyOf(options, extra);
  const { trust = false } = options;
  const countHops = hopCounter(trust, header);
  // `true` and a condition, with no `header`, vouch for all that the peer sent.
  const believesAll = !options.header && (trust === true || typeof trust === "function");
  const isBelieved = (name: string): boolean =>
    believesAll || (name === "forwarded") === (header === "forwarded");

  function apply(draft: Draft, input: RuleInput, hops: number): void {
    dropClaims(draft, hops > 0 ? isBelieved : undefined);
    const { remoteAddress } = input;
    const address = plainAddress(remoteAddress);
    let report: Report = {};
    if (hops > 0 && header === "forwarded") report = extendForwarded(draft, hops, address);
    else if (hops > 0) report = readFamily(draft, believesAll ? undefined : hops);

    const origin = publicOrigin(draft);
    const { host, protocol } = origin ?? clientOrigin(draft, input.url);
    const peer = draft.accept(X_FORWARDED_FOR, address ?? remoteAddress);
    write(draft, X_FORWARDED_FOR, [report.for, peer].filter(Boolean).join(", "));
    write(draft, "x-forwarded-host", (!origin && report.host) || host);
    write(draft, "x-forwarded-proto", (!origin && report.proto) || protocol.slice(0, -1));
  }

  return defineRule<Context>({ label: "forwarded", scrub: dropClaims }, (draft, input) =>
    after(input, countHops(input), (hops) => apply(draft, input, hops)),
  );
}
