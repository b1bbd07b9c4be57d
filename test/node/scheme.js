// `publicUrl` on a connection that many requests share.
import assert from "node:assert/strict";
import { once } from "node:events";
import { Agent, createServer } from "node:http";
import { connect, createServer as createHttp2 } from "node:http2";
import { createServer as createHttps } from "node:https";
import { setTimeout as sleep } from "node:timers/promises";
import { connect as connectTls } from "node:tls";
import { getRequestListener } from "@hono/node-server";
import express from "express";
import express4 from "express4";
import { Hono } from "hono";
import Koa from "koa";
import { publicUrl, trusted } from "reheader";
import { reheader as inHono } from "reheader/hono";
import { reheader } from "reheader/node";
import stoppable from "stoppable";
import { afterCase, exchange, head, listen, send } from "./kit.js";

const rules = [publicUrl({ trust: ["loopback"] })];
const HTTPS = { "x-forwarded-proto": "https" };
const SCHEMES = ["http", "https", "http", "https", "http"];
const headersFor = (scheme) => (scheme === "https" ? HTTPS : {});

function oneConnection() {
  const agent = new Agent({ keepAlive: true, maxSockets: 1 });
  afterCase(() => agent.destroy());
  return { agent };
}

/** Holds each request until all have come, and then lets them go on in the same moment. */
function meeting() {
  let count = 0;
  let open;
  const all = new Promise((resolve) => {
    open = resolve;
  });
  return () => {
    if (++count === SCHEMES.length) open();
    return all;
  };
}

/** It answers with the scheme from before the wait and after it, and whether a secure cookie is allowed. */
function koaApp(wait) {
  const app = new Koa().use(async (ctx) => {
    const before = ctx.protocol;
    await wait();
    const after = ctx.protocol;
    ctx.cookies.set("a", "1");
    ctx.body = `<${before} ${after} ${/secure/.test(ctx.response.get("set-cookie"))}>`;
  });
  return app.callback();
}
const EXPECTED = SCHEMES.map((scheme) => `<${scheme} ${scheme} ${scheme === "https"}>`);

async function pipelined(server) {
  const heads = SCHEMES.map((scheme, at) =>
    head("GET /", { ...headersFor(scheme), ...(at === 4 && { connection: "close" }) }),
  );
  return (await exchange(await listen(server), heads.join(""))).match(/<.*?>/g);
}

async function sessionWith(server) {
  const session = connect(`http://127.0.0.1:${await listen(server)}`);
  afterCase(() => session.destroy());
  await once(session, "connect");
  return session;
}

export const cases = {
  async "stoppable counts one connection, and lets a request in flight finish"() {
    let stopped;
    const server = stoppable(
      createServer(async (req, res) => {
        if (req.url === "/stop") {
          stopped = new Promise((resolve) => server.stop(resolve));
          await sleep(30);
        }
        res.end(`${req.socket.encrypted} ${req.socket === res.socket}`);
      }),
    );
    const [port, options] = [await listen(reheader(rules, server)), oneConnection()];
    for (let count = 0; count < 20; count++) await send(port, HTTPS, options);
    assert.equal(server._pendingSockets.size, 1);
    assert.equal((await send(port, HTTPS, { ...options, path: "/stop" })).text, "true true");
    await stopped;
  },
  async "pipelined requests each have their own scheme"() {
    assert.deepEqual(await pipelined(reheader(rules, createServer(koaApp(meeting())))), EXPECTED);
    assert.deepEqual(await pipelined(createServer(reheader(rules, koaApp(meeting())))), EXPECTED);
  },
  async "the streams of an HTTP/2 session each have their own scheme"() {
    const session = await sessionWith(reheader(rules, createHttp2(koaApp(meeting()))));
    const texts = SCHEMES.map(async (scheme) =>
      (await session.request(headersFor(scheme)).toArray()).join(""),
    );
    assert.deepEqual(await Promise.all(texts), EXPECTED);
  },
  async "HTTP/2's :scheme is the public one, in every view"() {
    const report = ({ scheme, headers, rawHeaders }, res) =>
      res.end(`${scheme} ${headers[":scheme"]} ${rawHeaders[rawHeaders.indexOf(":scheme") + 1]}`);
    const session = await sessionWith(reheader(rules, createHttp2(report)));
    for (const [sent, scheme] of [
      ["http", "https"],
      ["https", "http"],
    ]) {
      const stream = session.request({
        ":scheme": sent,
        "x-forwarded-proto": scheme,
        "x-forwarded-host": "shop.example",
      });
      assert.equal((await stream.toArray()).join(""), `${scheme} ${scheme} ${scheme}`);
    }
  },
  async "a socket has encrypted only for an https request, whatever came before"() {
    const report = (req, res) => res.end(`<${"encrypted" in req.socket}>`);
    const expected = SCHEMES.map((scheme) => `<${scheme === "https"}>`);
    assert.deepEqual(await pipelined(reheader(rules, createServer(report))), expected);

    const session = await sessionWith(reheader(rules, createHttp2(report)));
    for (const [at, scheme] of SCHEMES.entries())
      assert.equal((await session.request(headersFor(scheme)).toArray()).join(""), expected[at]);
  },
  async "an http request over TLS has no encrypted, and leaves the connection its own"() {
    const psk = Buffer.alloc(32, 1);
    const app = express().use("/in", reheader(rules));
    app.use((req, res) => res.send(`<${"encrypted" in req.socket} ${req.protocol}>`));
    const server = createHttps({ ciphers: "PSK+HIGH", pskCallback: () => psk }, app);
    const socket = connectTls(await listen(server), "127.0.0.1", {
      ciphers: "PSK+HIGH",
      pskCallback: () => ({ identity: "test", psk }),
      checkServerIdentity() {},
    });
    socket.write(head("GET /in", { "x-forwarded-proto": "http" }));
    const [first] = await once(socket, "data");
    socket.write(head("GET /out", { connection: "close" }));
    const text = first + (await socket.toArray()).join("");
    assert.deepEqual(text.match(/<.*?>/g), ["<false http>", "<true https>"]);
  },
  async "a request that meets no rules has the connection's scheme"() {
    for (const make of [express, express4]) {
      const app = make().use("/in", reheader(rules));
      app.use((req, res) => res.on("finish", () => req.protocol).send(req.protocol));
      const [port, options] = [await listen(createServer(app)), oneConnection()];
      const seen = [];
      for (const path of ["/in", "/out"])
        seen.push((await send(port, HTTPS, { ...options, path })).text);
      assert.deepEqual(seen, ["https", "http"]);
    }
  },
  async "Hono's next request on the connection keeps its own scheme"() {
    const app = new Hono().use(inHono([rules, trusted("x-login", null)])).get("/", (c) => {
      const { incoming, outgoing } = c.env;
      return c.json([c.req.url, !!incoming.socket.encrypted, incoming.socket === outgoing.socket]);
    });
    const listener = getRequestListener(app.fetch, { overrideGlobalObjects: false });
    const [port, options] = [await listen(createServer(listener)), oneConnection()];
    for (const scheme of SCHEMES) {
      const { text } = await send(port, headersFor(scheme), options);
      assert.deepEqual(JSON.parse(text), [
        `${scheme}://127.0.0.1:${port}/`,
        scheme === "https",
        true,
      ]);
    }
  },
};
