import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";
import { createServer as createHttp2, type Http2Server } from "node:http2";
import { createServer as createHttps, type Server as HttpsServer } from "node:https";
import type { Duplex } from "node:stream";
import { getRequestListener } from "@hono/node-server";
import express, { type Response as Reply, type Request, type RequestHandler } from "express";
import Fastify from "fastify";
import { createYoga } from "graphql-yoga";
import Koa from "koa";
import { alias, set } from "reheader";
import { reheader } from "reheader/node";
import { exactly } from "./expect.js";

const rules = [alias("a", "b")];

createServer(
  reheader(rules, (req, res) => res.writeHead(200).end(exactly<IncomingMessage>()(req))),
);
createHttps(
  {},
  reheader(rules, (req, res) => res.end(req.url)),
);
createHttp2(reheader(rules, (req, res) => res.end(req.authority)));
createServer(
  reheader(
    [set("a", ({ context }) => context.res.statusCode + context.req.httpVersion)],
    (_req: IncomingMessage, res: ServerResponse) => res.end(),
  ),
);
createServer().on(
  "upgrade",
  reheader(rules, (req: IncomingMessage, socket: Duplex, head: Buffer) =>
    socket.end(req.url ?? head),
  ),
);
createServer().on(
  "upgrade",
  reheader(rules, (req, socket, head) => socket.end(req.url ?? head)),
);
reheader(
  [set("a", ({ context }) => exactly<undefined>()(context.res))],
  (_req: IncomingMessage, _socket: Duplex) => {},
);

createServer(reheader(rules, new Koa().callback()));
createServer(
  reheader(
    rules,
    getRequestListener(() => new Response()),
  ),
);
createServer(reheader(rules, express()));
createServer(reheader(rules, createYoga({})));
Fastify({ serverFactory: (handler) => createServer(reheader(rules, handler)) });

express().use(reheader(rules, { vary: false }));
express().get("/:id", reheader(rules), (req, res) => void res.send(req.params.id));
express().use(reheader([set("a", ({ context }) => context.req.socket.remoteAddress)]));
express().use(reheader<Request>([set("a", ({ context }) => context.req.hostname)]));
express().put(
  "/:id",
  reheader(rules),
  (req: Request<{ id: string }>, res: Reply<string>) => void res.send(req.params.id),
);
export const inferred: RequestHandler = reheader([
  set("a", ({ context }) => context.req.hostname + context.res.locals.a),
]);

const server = reheader(rules, createServer(express()));
exactly<Server>()(server);
const secure = reheader(rules, createHttps({}), { vary: false });
exactly<HttpsServer>()(secure);
const second = reheader(rules, createHttp2());
exactly<Http2Server>()(second);
reheader(rules, Fastify().server).keepAliveTimeout;
reheader(rules, Fastify({ http2: true }).server).updateSettings({});
reheader(
  [set("a", ({ context }) => context.req.httpVersion + context.res?.statusCode)],
  createServer(),
  { onReject: (_error, { context }) => void context.res?.end() },
);
// @ts-expect-error: an app is not a server
reheader(rules, new Koa());
reheader(rules, createServer()).listen(3000, "127.0.0.1");
