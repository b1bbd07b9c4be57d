// With no vendor's types installed, the adapters still check what they are given.
import { reheader as node } from "reheader/node";
import { reheader as workers } from "reheader/workers";

// @ts-expect-error: the request has no such member
node([], (req) => req.absent);
// @ts-expect-error: nor has the context
workers<{ A: string }>([], { fetch: (_request, _env, ctx) => new Response(ctx.absent) });
