// With `declaration: true`, each of these needs a type that the package exports.
import * as R from "reheader";
import * as bun from "reheader/bun";
import * as deno from "reheader/deno";
import { forward } from "reheader/forward";
import * as hono from "reheader/hono";
import * as node from "reheader/node";
import * as workers from "reheader/workers";

const rules = [R.alias("a", "b")];
const fetch = (_request: Request) => new Response();

export const values = [R.fromQuery("a"), R.fromHeader("a"), R.fromCookie("a")] as const;
export const address = R.clientAddress({ trust: 1 });
export const more = [R.publicUrl({ trust: 1 }), R.trusted(["a"], () => null), R.removeCookie("a")];
export const explained = R.explain(new Request("https://a.example/"), rules);
export const error = new R.HeaderError({ code: "invalid" });
export const client = R.reheaderFetch(rules, { origin: "https://a.example" });
export const generic = R.reheader(rules, fetch);
export const onBun = [bun.reheader(rules, fetch), bun.reheader(rules, { fetch })] as const;
export const routes = bun.reheader(rules, {
  routes: { "/:id": (request) => new Response(request.params.id) },
});
export const onDeno = [deno.reheader(rules, fetch), deno.reheader(rules, { fetch })] as const;
export const inHono = hono.reheader(rules);
export const onNode = [node.reheader(rules), node.reheader(rules, () => {})] as const;
export const worker = workers.reheader(rules, { fetch });
export const named = workers.reheader<{ A: string }>(rules, {
  // @ts-expect-error: without Cloudflare's types, `ctx` is still checked
  fetch: (_request, _env, ctx) => new Response(ctx.absent),
});
export const onRequest = workers.pages(rules);
export const functions = {
  ...R,
  bun: bun.reheader,
  deno: deno.reheader,
  node: node.reheader,
  workers: workers.reheader,
  forward,
};
