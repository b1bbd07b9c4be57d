// What Cloudflare Workers tell about a request.
import { type Draft, firstDraft } from "../../core/draft.js";

export function connectingIp(draft: Draft): string | undefined {
  return firstDraft(draft).source.get("cf-connecting-ip") ?? undefined;
}
