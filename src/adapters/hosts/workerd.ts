// What Cloudflare Workers tell about a request.
import { type Draft, firstDraft } from "../../core/draft.js";
import type { Quirks } from "./server.js";

export function connectingIp(draft: Draft): string | undefined {
  return firstDraft(draft).source.get("cf-connecting-ip") ?? undefined;
}

export const WORKERD: Quirks = {
  locate: connectingIp,
  usesCtx: true,
  // A Durable Object's `ctx` serves many requests, and lacks this method.
  anchor: (_request, _env, ctx) =>
    "passThroughOnException" in Object(ctx) ? (ctx as object) : undefined,
};
