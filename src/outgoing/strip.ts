// Takes the headers that belong to one connection off a forwarded request and its response.
import type { Draft } from "../core/draft.js";
import { flatten, run } from "../core/engine.js";
import type { Input } from "../core/input.js";
import type { Rules } from "../core/types.js";
import { connectionNames, HOP_BY_HOP, stripHopByHop } from "../rules/hop-by-hop.js";
import { remove } from "../rules/remove.js";

const OF_THIS_SERVER = ["host", "expect"];
const RULES: Rules = [/* @__PURE__ */ stripHopByHop(), /* @__PURE__ */ remove(OF_THIS_SERVER)];

/** Whether `Connection` names no header that is not hop-by-hop anyway, as in most messages. */
function isPlain(connection: string | null): boolean {
  return connection === null || connection === "keep-alive";
}

function removePresent(draft: Draft, names: readonly string[]): void {
  for (const name of names) if (draft.source.get(name) !== null) draft.write(name, null);
}

/** Runs before the caller's rules. With nothing to spare, a few edits do what the rules would. */
export function stripHop(draft: Draft, input: Input): void {
  if (draft.earlier || !isPlain(draft.source.get("connection"))) {
    run(flatten(RULES), draft, input);
  } else {
    removePresent(draft, HOP_BY_HOP);
    removePresent(draft, OF_THIS_SERVER);
  }
}

export function stripResponseHop(headers: Headers): void {
  const connection = headers.get("connection");
  if (!isPlain(connection)) for (const name of connectionNames(connection)) headers.delete(name);
  for (const name of HOP_BY_HOP) headers.delete(name);
}
