// Libraries that attach to a guarded server by themselves.
import assert from "node:assert/strict";
import dns from "node:dns";
import { once } from "node:events";
import { createServer } from "node:http";
import { createServer as createTcp } from "node:net";
import websocket from "@fastify/websocket";
import express from "express";
import express4 from "express4";
import Fastify from "fastify";
import { createProxyMiddleware } from "http-proxy-middleware";
import Koa from "koa";
import inject from "light-my-request";
import { alias, append } from "reheader";
import { reheader } from "reheader/node";
import { Server as SocketIo } from "socket.io";
import { WebSocket, WebSocketServer } from "ws";
import { afterCase, FORGED, inBothModes, listen, MODES, send, UPGRADE } from "./kit.js";

async function firstMessage(port, path, headers, host = "127.0.0.1") {
  const socket = new WebSocket(`ws://${host}:${port}${path}`, { headers });
  afterCase(() => socket.terminate());
  return `${(await once(socket, "message"))[0]}`;
}

async function assertSocketGuarded(port, path) {
  assert.equal(await firstMessage(port, path, FORGED), "ann");
  await assert.rejects(firstMessage(port, path, { "X-Login": "admin" }), /400/);
}

function greeting(server) {
  const sockets = new WebSocketServer({ server });
  sockets.on("connection", (socket, req) => socket.send(req.headers["x-login"]));
  return server;
}

export const cases = {
  ...inBothModes({
    async "socket.io, by polling and by WebSocket"(rules) {
      const seen = [];
      const server = reheader(rules, createServer(express()));
      const io = new SocketIo(server, { serveClient: false });
      afterCase(() => io.close());
      io.engine.on("connection", ({ request }) => seen.push(request.headers["x-login"]));
      const port = await listen(server);
      const path = "/socket.io/?EIO=4&transport=";
      assert.equal(
        (await send(port, { "X-Login": "admin" }, { path: `${path}polling` })).status,
        400,
      );
      await send(port, FORGED, { path: `${path}polling` });
      await firstMessage(port, `${path}websocket`, FORGED);
      assert.deepEqual(seen, ["ann", "ann"]);
    },
    async "@fastify/websocket's routes and hooks, and an ordinary route with Upgrade"(rules) {
      const seen = [];
      const app = Fastify();
      reheader(rules, app.server);
      afterCase(() => app.close());
      await app.register(websocket);
      app.addHook("onRequest", async ({ headers }) => void seen.push(headers["x-login"]));
      app.get("/ws", { websocket: true }, (socket, { headers }) => socket.send(headers["x-login"]));
      app.get("/", { preHandler: (_request, reply) => void reply.send("plain") }, () => {});
      await app.listen({ port: 0, host: "127.0.0.1" });
      const { port } = app.server.address();
      await assertSocketGuarded(port, "/ws");
      await send(port, { ...FORGED, ...UPGRADE });
      assert.deepEqual([seen, app.server.keepAliveTimeout], [["ann", "ann"], 72_000]);
    },
    async "the upstream of http-proxy-middleware with ws"(rules) {
      const upstream = greeting(createServer((req, res) => res.end(req.headers["x-login"])));
      const target = `http://127.0.0.1:${await listen(upstream)}`;
      const app = express().use(createProxyMiddleware({ target, ws: true }));
      const port = await listen(reheader(rules, createServer(app)));
      // It starts to listen for upgrades at its first request.
      assert.equal((await send(port, FORGED)).text, "ann");
      await assertSocketGuarded(port, "/");
    },
    async "new WebSocketServer({ server })"(rules) {
      await assertSocketGuarded(await listen(reheader(rules, greeting(createServer()))), "/");
    },
    async "the second server that Fastify starts for localhost"(rules) {
      // Not every machine gives localhost two addresses, or has IPv6.
      const { lookup } = dns;
      const both = ["127.0.0.1", "127.0.0.2"].map((address) => ({ address, family: 4 }));
      dns.lookup = (name, options, done) => {
        if (name !== "localhost") return lookup(name, options, done);
        return options.all ? done(null, both) : (done ?? options)(null, "127.0.0.1", 4);
      };
      afterCase(() => Object.assign(dns, { lookup }));

      const app = Fastify();
      reheader([append("x-ran", "inner")], app.server);
      reheader([rules, append("x-ran", "outer")], app.server);
      await app.register(websocket);
      const report = ({ headers }) => `${headers["x-login"]}: ${headers["x-ran"]}`;
      app.get("/", async (request) => report(request));
      app.get("/ws", { websocket: true }, (socket, request) => socket.send(report(request)));
      await app.listen({ port: 0 });
      const { port } = app.server.address();
      const other = await listen(createServer((req, res) => res.end(report(req))));
      for (const { address: host } of both) {
        assert.equal((await send(port, FORGED, { host })).text, "ann: outer, inner");
        assert.equal(await firstMessage(port, "/ws", FORGED, host), "ann: outer, inner");
      }
      assert.equal((await send(other, FORGED)).text, "admin: undefined");
      await app.close();
    },
    async "a request that is injected into Fastify's server"(rules) {
      const app = Fastify().get("/", async ({ headers }) => headers["x-login"]);
      reheader(rules, app.server);
      await app.ready();
      const through = (req, res) => app.server.emit("request", req, res);
      assert.equal((await inject(through, { url: "/", headers: FORGED })).body, "ann");
      assert.equal((await inject(through, { url: "/" })).json().code, "missing");
    },
  }),
  async "overrides on an Express app's response run, and so do those of a mounted app"() {
    const override = (app, name) => {
      const { writeHead, setHeader } = app.response;
      app.response.writeHead = function (...args) {
        return writeHead.apply(this.append("x-head", name).vary("x-tenant"), args);
      };
      app.response.setHeader = function (key, value) {
        return setHeader.call(this, key, key === "x-set" ? `${value} ${name}` : value);
      };
      return app;
    };
    const rules = [alias("x-tenant", "x-org")];
    const answer = (_req, res) => res.set("x-set", "by").end();
    for (const make of [express, express4]) {
      const app = () =>
        override(make(), "outer").use("/in", override(make(), "inner").use(answer)).use(answer);
      const servers = [
        reheader(rules, createServer(app())),
        createServer(reheader(rules, app())),
        createServer(make().use(reheader(rules)).use(app())),
      ];
      for (const server of servers) {
        const port = await listen(server);
        for (const [path, name] of Object.entries({ "/": "outer", "/in": "inner" })) {
          const { headers } = await send(port, {}, { path });
          assert.deepEqual(
            [headers["x-head"], headers["x-set"], headers.vary],
            [name, `by ${name}`, "x-tenant, x-org"],
          );
        }
      }
    }
  },
  async "a tracer's Proxy of a function needs no call or apply"() {
    const opaque = (fn) => new Proxy(fn, { get() {} });
    const rules = [MODES.sync, alias("x-tenant", "x-org")];
    const listener = (req, res) => res.setHeader("a", "1").end(req.headers["x-login"]);
    const traced = createServer(listener);
    traced.emit = opaque(traced.emit);
    const wrapped = reheader(rules, opaque(listener));
    const patched = createServer((req, res) => {
      Object.assign(res, { setHeader: opaque(res.setHeader), writeHead: opaque(res.writeHead) });
      wrapped(req, res);
    });
    for (const server of [reheader(rules, traced), patched])
      assert.equal((await send(await listen(server), FORGED)).text, "ann");
  },
  async "what only looks like a server is refused"() {
    const others = [
      new Koa(),
      Fastify(),
      new SocketIo({ serveClient: false }),
      new WebSocketServer({ noServer: true }),
      createTcp(),
      Promise.resolve(createServer()),
    ];
    for (const other of others) assert.throws(() => reheader(MODES.sync, other), /fastify\.server/);
  },
};
