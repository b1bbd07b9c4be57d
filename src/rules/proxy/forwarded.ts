// Tells the next hop about the client.
import type { Draft } from "../../core/draft.js";
import { after, defineRule } from "../../core/engine.js";
import { assertOptions, mistake, refuseRules } from "../../core/mistakes.js";
import { foldName } from "../../core/names.js";
import type { Condition, Rule } from "../../core/types.js";
import { dropMentions, lastEdit } from "../hop-by-hop.js";

/** Options of `forwarded`. */
export interface ForwardedOptions<Context = unknown> {
  /**
   * Whether the peer is a proxy of yours, whose forwarding headers are kept and extended.
   * @default false
   */
  trust?: boolean | Condition<Context> | undefined;
}

const isForwarding = (name: string): boolean =>
  /^(forwarded$|x-forwarded-|x-real-ip$)/.test(foldName(name));

function dropClaims(draft: Draft, believed?: unknown): void {
  for (const name of draft.names(isForwarding)) {
    if (lastEdit(draft, name)?.own || draft.trust?.owns(name)) continue;
    // Even a proxy of ours passes on look-alikes such as `x_forwarded_for` unchecked.
    if (!believed || name !== foldName(name)) draft.write(name, null);
  }
  dropMentions(draft, isForwarding);
}

/**
 * Writes `x-forwarded-for`, `x-forwarded-host` and `x-forwarded-proto`. What the client sent in
 * `forwarded`, `x-forwarded-*` and `x-real-ip` is dropped, unless `trust` holds: then it stays, and
 * the peer's address is added to `x-forwarded-for`.
 *
 * @example
 * ```ts
 * import { forwarded } from "reheader";
 *
 * forwarded({ trust: ({ remoteAddress }) => remoteAddress === "192.0.2.7" });
 * ```
 */
export function forwarded<Context = unknown>(
  options: ForwardedOptions<Context> = {},
  ...extra: never[]
): Rule<Context> {
  assertOptions(options, extra);
  const { trust = false } = options;
  refuseRules(trust);
  if (typeof trust !== "boolean" && typeof trust !== "function") {
    throw mistake("a boolean or a condition for trust", trust);
  }
  return defineRule<Context>({ label: "forwarded", scrub: dropClaims }, (draft, input) =>
    after(input, typeof trust === "function" ? trust(input) : trust, (believed) => {
      dropClaims(draft, believed);
      const { url, remoteAddress } = input;
      const earlier = (name: string): string | null => (believed ? draft.get(name) : null);
      const write = (name: string, text: string): void => {
        if (!draft.trust?.owns(name)) draft.write(name, text || null);
      };
      const peer = draft.accept("x-forwarded-for", remoteAddress);
      write("x-forwarded-for", [earlier("x-forwarded-for"), peer].filter(Boolean).join(", "));
      write("x-forwarded-host", earlier("x-forwarded-host") || url.host);
      write("x-forwarded-proto", earlier("x-forwarded-proto") || url.protocol.slice(0, -1));
    }),
  );
}
