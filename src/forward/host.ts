// Which `Host` the upstream gets: its own, unless a rule or `preserveHost` names another.
import type { Draft, Edit } from "../core/draft.js";
import { lastEdit } from "../rules/hop-by-hop.js";
import { clientHost } from "../rules/proxy/client-origin.js";
import { publicOrigin } from "../rules/proxy/public-url.js";

/** The edit by which a rule chose the `Host`. That of `publicUrl` names the gateway, and is none. */
export function chosenHost(draft: Draft): Edit | undefined {
  const edit: (Edit & { readonly origin?: URL }) | undefined = lastEdit(draft, "host");
  return edit?.value && edit.value !== edit.origin?.host ? edit : undefined;
}

/** Leaves `host` in the draft only if it is meant for the upstream. `url` is the request's. */
export function settleHost(draft: Draft, url: URL, isPreserved: boolean | undefined): void {
  if (chosenHost(draft)) return;
  const host = isPreserved ? (publicOrigin(draft)?.host ?? clientHost(draft) ?? url.host) : null;
  if (host !== draft.get("host")) draft.write("host", host);
}
