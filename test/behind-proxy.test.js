import { once } from "node:events";
import { connect } from "node:http2";
import { describe, expect, test } from "vitest";
import { host, NODES, RUNTIMES } from "./support/runtimes.js";
import { useServer } from "./support/server.js";

const sent = {
  "cf-connecting-ip": "127.0.0.1",
  "x-forwarded-for": "198.51.100.9, 203.0.113.5:51234",
  "x-forwarded-proto": "https",
  "x-forwarded-host": "shop.example",
  "x-real-ip": "198.51.100.9",
};
const VARY = "x-forwarded-host, x-forwarded-proto";

const APP = `import { Hono } from "hono"; import { csrf } from "hono/csrf"; import { behindProxy } from "./test/apps/common.js";
  const shop = new Hono().use(csrf()).post("/a", async (c) =>
    c.json([c.req.url, c.req.raw.url, c.req.header("host"), c.req.header("x-real-ip"), await c.req.text()]));`;
const inHono = `import { reheader } from "reheader/hono"; const handler = new Hono().use(reheader(behindProxy)).route("/", shop).fetch;`;
const around = `import { reheader } from "reheader"; const handler = reheader(behindProxy, shop.fetch);`;
const onNode = `import { createServer } from "node:http"; import { getRequestListener } from "@hono/node-server"; import { reheader } from "reheader/node";
  createServer(reheader(behindProxy, getRequestListener(shop.fetch))).listen(PORT, "127.0.0.1");`;

describe.each([
  ...RUNTIMES.map((runtime) => ["reheader/hono", runtime, inHono + host(runtime)]),
  ...RUNTIMES.map((runtime) => ["reheader", runtime, around + host(runtime)]),
  ...NODES.map((runtime) => ["reheader/node", runtime, onNode]),
])("Hono's csrf() behind %s on %s", (_entry, runtime, source) => {
  const server = useServer(runtime, APP + source);
  const form = (origin) => ({
    method: "POST",
    headers: { ...sent, origin, "content-type": "text/plain" },
    body: "a=1",
  });

  test("takes a form from the public origin alone", async () => {
    const reply = await server.send("/a?x=1", form("https://shop.example"));
    const url = "https://shop.example/a?x=1";
    expect([reply.json(), reply.headers.vary]).toEqual([
      [url, url, "shop.example", "203.0.113.5", "a=1"],
      VARY,
    ]);
    expect((await server.send("/a", form(server.origin))).status).toBe(403);
  });
});

describe.each(NODES)("publicUrl through reheader/node on %s", (runtime) => {
  const serve = (SERVER) =>
    useServer(runtime, `import "./test/apps/node-servers.js";`, {
      constants: { SERVER, PROXY: true },
    });

  describe.each(["Express 4", "Express 5", "Fastify", "Koa"])("%s", (name) => {
    const server = serve(name);

    test("shows the public origin for that request alone", async () => {
      const init = {
        method: "POST",
        headers: { ...sent, "content-type": "text/plain" },
        body: "x".repeat(300_000),
      };
      const reply = await server.send("/a?gsid=g&x=1", init);
      expect(reply.json()).toMatchObject({
        origin: "https://shop.example",
        url: "/a?x=1",
        body: init.body,
      });
      expect(reply.headers.vary).toContain(VARY);
      expect((await server.json("/a")).origin).toBe(server.origin);
    });
  });

  describe("node:http", () => {
    const server = serve("node:http");

    test("an absolute-form target gets the origin too", async () => {
      expect((await server.raw("http://inner/a", { headers: sent })).json().url).toBe(
        "https://shop.example/a",
      );
    });

    test("a WebSocket still opens", async () => {
      expect(JSON.parse(await server.echo("/ws", sent))[2].host).toBe("shop.example");
    });
  });

  describe("node:http2", () => {
    const server = serve("node:http2");

    test("the pseudo-headers agree", async () => {
      const session = connect(server.origin);
      const stream = session.request({ ":path": "/a", ...sent });
      await once(stream, "response");
      const { headers, rawHeaders } = JSON.parse(Buffer.concat(await stream.toArray()));
      session.close();
      expect(Object.fromEntries(headers)).toMatchObject({
        ":scheme": "https",
        ":authority": "shop.example",
        ":path": "/a",
      });
      expect(rawHeaders.join()).toMatch(/(?=.*:scheme,https)(?=.*:authority,shop.example)/);
    });
  });
});
