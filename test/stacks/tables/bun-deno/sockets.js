// h3 under srvx, and libraries that upgrade a request by themselves.
import { getWebSocketHooks } from "crossws";
import onBun from "crossws/adapters/bun";
import onDeno from "crossws/adapters/deno";
import { serve } from "crossws/server";
import { defineWebSocketHandler, H3 } from "h3";
import { upgradeWebSocket } from "../../../../dist/deno.js";
import * as c from "../../support/calls.js";
import { fetchView, greet } from "../../support/views.js";

const isBun = "Bun" in globalThis;
if (!isBun) Deno.upgradeWebSocket = upgradeWebSocket;

export const forms = ["server", "app.fetch"];

export const start = (stack, kit) => stack.start(kit);

/** Serves an h3 app as its `serve` does, and gives the runtime's own server. */
async function withSrvx(app, { address: { hostname, port, ...rest }, wrap, after }) {
  const tls = rest.tls ?? (rest.cert && rest);
  const options = { hostname, port, tls, silent: true, gracefulShutdown: false, websocket: {} };
  const server = await serve({ ...options, fetch: wrap(app.fetch) }).ready();
  after(() => void server.close(true));
  return (server.bun ?? server.deno).server;
}

const echo = (login) => (peer, message) => peer.send(`${message} from ${login(peer)}`);
const loginOf = ({ request }) => request.headers.get("x-login");

export const stacks = {
  "h3 under srvx": {
    forms: ["app.fetch"],
    start: (kit) =>
      withSrvx(
        new H3().post("/", ({ req }) => kit.see({ ip: req.ip }) ?? greet(kit.see, req)),
        kit,
      ),
    visit: c.calls(["/?page=2", c.post(c.LARGE)]),
    shows: ['"ip":"127.0.0.1"', '"length":200002'],
  },
  "h3's WebSocket hooks under srvx, which get the client's request": {
    ...c.SOCKET,
    forms: ["app.fetch"],
    start(kit) {
      const handler = defineWebSocketHandler((event) => {
        const login = event.req.headers.get("x-login");
        return {
          upgrade: (request) => kit.seeOutside(fetchView(request)),
          message: echo(() => login),
        };
      });
      return withSrvx(new H3().get("/ws", handler), kit);
    },
    keeps: { "app.fetch": ['"x-login":"admin"'] },
  },
  "h3's WebSocket hooks, upgraded inside the wrapper": {
    ...c.SOCKET,
    start({ see, serve, wrap }) {
      const hooks = { upgrade: (request) => see(fetchView(request)), message: echo(loginOf) };
      const app = new H3().get("/ws", defineWebSocketHandler(hooks));
      const resolve = async (request) => (await app.fetch(request)) && getWebSocketHooks(request);
      const { websocket, handleUpgrade } = (isBun ? onBun : onDeno)({ resolve });
      return serve({ websocket, fetch: wrap(handleUpgrade) });
    },
  },
};
