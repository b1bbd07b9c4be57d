import crossws from "crossws/adapters/bun";
import { Elysia, t } from "elysia";
import { createYoga } from "graphql-yoga";
import { H3 } from "h3";
import { Hono } from "hono";
import { createBunWebSocket, upgradeWebSocket, websocket } from "hono/bun";
import { AutoRouter, type IRequest, Router } from "itty-router";
import { reheader as anywhere } from "reheader";
import { reheader } from "reheader/bun";
import { reheader as plugin } from "reheader/elysia";
import { reheader as middleware } from "reheader/hono";
import { rules, text } from "./kit.js";

const hono = new Hono().use(middleware(rules)).get(
  "/ws",
  upgradeWebSocket((c) => ({ onMessage: (event, socket) => socket.send(c.req.url + event.data) })),
);
export const app: typeof hono = reheader(rules, hono);
Bun.serve(reheader(rules, { fetch: hono.fetch, websocket }));
Bun.serve(reheader(rules, { ...createBunWebSocket(), fetch: hono.fetch }));
Bun.serve(reheader(rules, { routes: { "/api/*": hono.fetch }, websocket }));
Bun.serve(
  reheader(rules, { fetch: (request, server) => hono.fetch(request, { server }), websocket }),
);
Bun.serve({ fetch: reheader(rules, hono.fetch), websocket });
Bun.serve({ fetch: anywhere(rules, hono.fetch), websocket });
export default reheader(rules, { port: 3000, fetch: hono.fetch, websocket });

const bound = new Hono<{ Bindings: Bun.Server<undefined> }>();
Bun.serve(reheader(rules, { fetch: bound.fetch }));
Bun.serve({ fetch: reheader(rules, bound.fetch) });
const addressed = new Hono<{ Bindings: { ip: Bun.SocketAddress | null } }>();
Bun.serve(
  reheader(rules, {
    fetch: (request, server) => addressed.fetch(request, { ip: server.requestIP(request) }),
  }),
);

const yoga = createYoga({});
Bun.serve(reheader(rules, { fetch: yoga }));
Bun.serve(reheader(rules, { fetch: yoga.fetch }));
Bun.serve(reheader(rules, { routes: { "/graphql": yoga } }));
Bun.serve({ fetch: reheader(rules, yoga) });
Bun.serve({ fetch: reheader(rules, yoga.fetch) });
Bun.serve({ fetch: anywhere(rules, yoga) });
Bun.serve({ fetch: anywhere(rules, yoga.fetch) });
Bun.serve({ routes: { "/graphql": anywhere(rules, yoga) } });

const h3 = new H3();
const ws = crossws({});
Bun.serve(reheader(rules, { fetch: h3.fetch }));
Bun.serve({ fetch: anywhere(rules, h3.fetch) });
Bun.serve(
  reheader(rules, {
    websocket: ws.websocket,
    fetch: (request, server) => ws.handleUpgrade(request, server),
  }),
);

const itty = AutoRouter({ port: 3001 });
Bun.serve(reheader(rules, { fetch: itty.fetch }));
Bun.serve({ fetch: anywhere(rules, itty.fetch) });
export const router: typeof itty = reheader(rules, itty);
Router().get(
  "/:id",
  anywhere(rules, (request: IRequest) => text(request.params.id)),
);

const elysia = new Elysia()
  .decorate("answer", 42)
  .use(plugin(rules))
  .post("/:id", ({ answer, body, params }) => text(answer, body.name, params.id), {
    body: t.Object({ name: t.String() }),
  })
  .ws("/ws", { message: (socket, message) => void socket.send(message) });
Bun.serve(reheader(rules, { fetch: elysia.fetch }));
Bun.serve({ fetch: anywhere(rules, elysia.fetch) });
new Elysia().mount("/hono", anywhere(rules, hono.fetch));

Bun.serve({ fetch: anywhere(rules, (request) => text(request.url)) });
Bun.serve({ routes: { "/:id": anywhere(rules, (request) => text(request.params.id)) } });
