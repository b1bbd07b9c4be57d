// Goes on after other code has replaced the request, as a body limit does with `new Request`.
import { type AliasGroup, Draft } from "../../core/draft.js";

function follows(draft: Draft | undefined, ancestor: Draft): boolean {
  return !!draft && (draft === ancestor || follows(draft.earlier, ancestor));
}

function concat(
  first: AliasGroup | undefined,
  rest: AliasGroup | undefined,
): AliasGroup | undefined {
  return first ? { ...first, next: concat(first.next, rest) } : rest;
}

/**
 * A draft for a request that has taken the place of `previous`'s result, with the same trust,
 * aliases and original. If the request brings back a forged header, the draft removes it again.
 */
export function resume(request: Request, previous: Draft | undefined): Draft {
  const own = new Draft(request);
  if (!previous || follows(own.earlier, previous)) return own;
  const draft = new Draft(request, previous);
  draft.aliases = concat(own.aliases, previous.aliases);
  draft.trust = own.trust;
  previous.trust?.resume(draft, own.trust);
  return draft;
}
