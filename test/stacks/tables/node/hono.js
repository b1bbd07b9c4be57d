// What Hono has on Node alone.
import { upgradeWebSocket } from "@hono/node-server";
import { getConnInfo } from "@hono/node-server/conninfo";
import { serveStatic } from "@hono/node-server/serve-static";
import { createNodeWebSocket } from "@hono/node-ws";
import { getCookie } from "hono/cookie";
import { pinoLogger } from "hono-pino";
import pino from "pino";
import { WebSocketServer } from "ws";
import * as c from "../../support/calls.js";
import { helpersOf, step } from "../../support/hono.js";

export { forms, start } from "../../support/hono.js";

const options = () => ({ websocket: { server: new WebSocketServer({ noServer: true }) } });

export const stacks = {
  ...helpersOf({ getConnInfo, serveStatic, upgradeWebSocket, options }),
  "a body that is read from c.env.incoming": {
    setup: (app, { see }) =>
      app.use(step(async ({ env }) => see(c.digest(Buffer.concat(await env.incoming.toArray()))))),
    visit: c.calls(["/", { method: "POST", body: c.LARGE }]),
    shows: c.FILE.shows,
  },
  "a body that is read from c.env.incoming after getCookie": {
    setup: (app, { see }) =>
      app.use(
        step((ctx) => see(getCookie(ctx))),
        step(() => new Promise((resolve) => setTimeout(resolve, 5))),
        step(async ({ env }) => see(c.digest(Buffer.concat(await env.incoming.toArray())))),
      ),
    visit: c.calls(["/", { method: "POST", body: c.LARGE }]),
    shows: c.FILE.shows,
  },
  "hono-pino": {
    setup: (app, { see }) =>
      app.use(pinoLogger({ pino: pino({}, c.logTo(see)), http: { reqId: () => 1 } })),
    shows: ["Request completed"],
  },
  "@hono/node-ws": {
    ...c.SOCKET,
    setup(app, { see, server }) {
      const { upgradeWebSocket, injectWebSocket } = createNodeWebSocket({ app });
      app.get("/ws", upgradeWebSocket(c.honoEcho(see)));
      injectWebSocket(server);
    },
    // It calls the app itself, so an upgrade goes around a wrapper of `app.fetch`.
    forms: ["reheader/hono", "server"],
  },
};
