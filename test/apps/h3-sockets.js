// The setup that docs/adapters/generic.md gives for h3's WebSockets, on Bun or Deno.
import { getWebSocketHooks } from "crossws";
import crossws from "crossws-adapter";
import { defineWebSocketHandler, H3 } from "h3";
import { reheader as onBun } from "reheader/bun";
import { reheader as onDeno, upgradeWebSocket } from "reheader/deno";
import { mirror, rules } from "./common.js";

const view = ({ headers, url }) => ({
  login: headers.get("x-login"),
  lookAlike: headers.get("x_login"),
  key: headers.get("customer-key"),
  search: new URL(url).search,
});

const app = new H3()
  .use(({ url, req }) => {
    const isRefused = url.searchParams.has("members") && !req.headers.has("x-login");
    return isRefused ? new Response(null, { status: 401 }) : undefined;
  })
  .get("/plain", ({ req }) => mirror(req))
  .get(
    "/ws",
    defineWebSocketHandler({
      upgrade: (request) => ({ context: { upgrade: view(request) } }),
      open(peer) {
        peer.context.open = view(peer.request);
      },
      message(peer) {
        const { upgrade, open } = peer.context;
        peer.send(JSON.stringify({ upgrade, open, message: view(peer.request) }));
      },
    }),
  );

const ws = crossws({
  async resolve(request) {
    const response = await app.fetch(request);
    return (response.status === 426 && getWebSocketHooks(request)) || { upgrade: () => response };
  },
});
const fetch = (request, server) =>
  request.headers.has("sec-websocket-key") ? ws.handleUpgrade(request, server) : app.fetch(request);

const address = { port: PORT, hostname: "127.0.0.1" };
if (RUNTIME === "bun") Bun.serve(onBun(rules, { ...address, fetch, websocket: ws.websocket }));
else {
  Deno.upgradeWebSocket = upgradeWebSocket;
  Deno.serve(address, onDeno(rules, fetch));
}
