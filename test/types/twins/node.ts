import { createServer } from "node:http";
import { createSecureServer, type Http2ServerRequest, type Http2ServerResponse } from "node:http2";
import { createServer as createHttps } from "node:https";
import { createAdaptorServer, getRequestListener, serve } from "@hono/node-server";
import express, { type Request, type Response } from "express";
import Fastify from "fastify";
import { createYoga } from "graphql-yoga";
import { H3, toNodeHandler } from "h3/node";
import { Hono } from "hono";
import Koa from "koa";
import { reheader as anywhere } from "reheader";
import { reheader } from "reheader/node";
import { serve as srvx } from "srvx";
import { rules, text } from "./kit.js";

// Node's own servers.
createServer(reheader(rules, (req, res) => res.writeHead(200).end(req.url))).listen(3000);
createServer(
  { keepAlive: true },
  reheader(rules, async (req, res) => res.end(req.url)),
);
createHttps(
  { key: "key", cert: "cert" },
  reheader(rules, (req, res) => res.end(req.socket.remoteAddress)),
);
createSecureServer(
  { allowHTTP1: true },
  reheader(rules, (req: Http2ServerRequest, res: Http2ServerResponse) => res.end(req.authority)),
);
createServer()
  .on(
    "request",
    reheader(rules, (req, res) => res.end(req.url)),
  )
  .on(
    "upgrade",
    reheader(rules, (req, socket, head) => socket.end(req.url ?? head)),
  );
reheader(
  rules,
  createServer((req, res) => res.end(req.url)),
).on("upgrade", (req, socket, head) => socket.end(req.url ?? head));
reheader(rules, createSecureServer({})).on("stream", (stream, headers) => stream.end(headers.host));

// Express.
const app = express()
  .use(reheader(rules))
  .use("/api", reheader(rules), (req, res, next) => next(req.hostname + res.statusCode))
  .get("/users/:id", reheader(rules), (req, res) => void res.json([req.params.id, req.query.q]))
  .post("/users", reheader(rules), express.json(), (req, res) => void res.json(req.body))
  .put(
    "/users/:id",
    reheader(rules),
    (req: Request<{ id: string }>, res: Response<string>) => void res.send(req.params.id),
  );
express.Router().get("/:id", reheader(rules), (req, res) => void res.send(req.params.id));
express
  .Router()
  .route("/:id")
  .get(reheader(rules), (req, res) => void res.send(req.params.id));
createServer(reheader(rules, app));
reheader(rules, app.listen(3000)).close((error) => text(error?.message));

// Fastify and Koa.
Fastify({ serverFactory: (handler) => createServer(reheader(rules, handler)) });
Fastify({ serverFactory: (handler) => reheader(rules, createServer(handler)) }).get(
  "/",
  (request) => request.raw.url,
);
reheader(rules, Fastify().server).keepAliveTimeout;
reheader(rules, Fastify({ http2: true }).server).updateSettings({});
const koa = new Koa();
createServer(reheader(rules, koa.callback()));
createSecureServer({}, reheader(rules, koa.callback()));
reheader(rules, koa.listen(3000)).address();

// Fetch frameworks.
const hono = new Hono();
serve({ fetch: anywhere(rules, hono.fetch), port: 3000 }, (info) => text(info.port));
serve({ fetch: anywhere(rules, (request, env) => text(request.url, env.incoming.url)) });
reheader(rules, serve(hono)).close();
reheader(rules, createAdaptorServer(hono)).listen(3000);
createServer(reheader(rules, getRequestListener(hono.fetch)));
new Hono().mount("/inner", anywhere(rules, hono.fetch));

const h3 = new H3();
srvx({ fetch: anywhere(rules, h3.fetch) });
srvx({ fetch: anywhere(rules, (request) => text(request.ip, request.runtime?.name)) });
srvx({ fetch: anywhere(rules, () => new Promise((resolve) => resolve(text()))) });
createServer(reheader(rules, toNodeHandler(h3)));

const yoga = createYoga({});
createServer(reheader(rules, yoga));
createServer(reheader(rules, yoga.requestListener));
reheader(rules, createServer(yoga)).listen(3000);
serve({ fetch: anywhere(rules, yoga) });
srvx({ fetch: anywhere(rules, yoga.fetch) });
