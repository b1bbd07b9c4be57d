import { Hono } from "hono";
import { upgradeWebSocket as honoUpgrade } from "hono/deno";
import { alias, set } from "reheader";
import { reheader, upgradeWebSocket } from "reheader/deno";
import { wrapUpgrade } from "reheader/hono";
import { type Callbacks, exactly } from "./expect.js";

const rules = [alias("a", "b")];

Deno.serve(reheader(rules, (_request, info) => new Response(info.remoteAddr.hostname)));
Deno.serve(
  { port: 0 },
  reheader([set("a", ({ context }) => context.remoteAddr.hostname)], async (_request, info) => {
    return new Response(exactly<string>()(info.remoteAddr.hostname));
  }),
);
declare const tcp: Deno.ServeHandler<Deno.NetAddr>;
declare const unix: Deno.ServeHandler<Deno.UnixAddr>;
Deno.serve(reheader(rules, tcp));
Deno.serve({ path: "a.sock" }, reheader(rules, unix));
Deno.serve(reheader(rules, { port: 0, handler: tcp }));
Deno.serve(reheader(rules, new Hono().fetch));

export const dropIn: typeof Deno.upgradeWebSocket = upgradeWebSocket;
Deno.upgradeWebSocket = upgradeWebSocket;
exactly<typeof honoUpgrade>()(wrapUpgrade(honoUpgrade));

declare const app: Deno.ServeDefaultExport;
const wrapped = reheader(rules, app);
exactly<Deno.ServeDefaultExport>()(wrapped);
reheader(rules, { fetch: (request, info) => new Response(request.url + info.remoteAddr.hostname) });
export default reheader(rules, {
  fetch: (request) => new Response(request.url),
}) satisfies Deno.ServeDefaultExport;

// A new kind of callback might take a request, and would get the client's.
type Served = (Deno.ServeTcpOptions & Deno.ServeInit) | Deno.ServeDefaultExport;
exactly<"handler" | "fetch" | "onListen" | "onError">()({} as Callbacks<Served>);
