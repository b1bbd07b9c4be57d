import { describe, expect, test } from "vitest";
import { UPGRADE } from "./support/client.js";
import { adapterContract, legacy, subprotocolContract } from "./support/contract.js";
import { host, NODES, RUNTIMES } from "./support/runtimes.js";
import { useServer } from "./support/server.js";
import { useUpstream } from "./support/upstream.js";

const upstream = useUpstream();
const headers = legacy;
const ADDRESS = `port: PORT, hostname: "127.0.0.1"`;
const APP = `import { createApp } from "./test/apps/hono.js";`;

const onNode = (
  overrideGlobalObjects,
) => `import { serve, upgradeWebSocket } from "@hono/node-server";
  import { getConnInfo } from "@hono/node-server/conninfo"; import { WebSocketServer } from "ws";
  const app = createApp({ getConnInfo, upgradeWebSocket });
  const websocket = { server: new WebSocketServer({ noServer: true }) };
  serve({ ${ADDRESS}, fetch: app.fetch, websocket, overrideGlobalObjects: ${overrideGlobalObjects} });`;

const HONO_4 = [
  ...NODES.flatMap((node) => [
    [`${node} with global overrides`, node, onNode(true)],
    [`${node} without them`, node, onNode(false)],
  ]),
  [
    "bun",
    "bun",
    `import { getConnInfo, upgradeWebSocket, websocket } from "hono/bun";
    Bun.serve({ ${ADDRESS}, fetch: createApp({ getConnInfo, upgradeWebSocket }).fetch, websocket });`,
  ],
  [
    "bun with env.server",
    "bun",
    `import { getConnInfo, upgradeWebSocket, websocket } from "hono/bun";
    const app = createApp({ getConnInfo, upgradeWebSocket });
    Bun.serve({ ${ADDRESS}, fetch: (request, server) => app.fetch(request, { server }), websocket });`,
  ],
  [
    "deno",
    "deno",
    `import { getConnInfo, upgradeWebSocket as unwrapped } from "hono/deno";
    import { wrapUpgrade } from "reheader/hono";
    const handler = createApp({ getConnInfo, unwrapped, upgradeWebSocket: wrapUpgrade(unwrapped) }).fetch;
    ${host("deno")}`,
  ],
  [
    "workerd",
    "workerd",
    `import { upgradeWebSocket } from "hono/cloudflare-workers";
    export default createApp({ upgradeWebSocket });`,
  ],
].map((row) => [4, ...row]);

// Hono 5 needs a newer Node than 20, and has no runtime helpers of its own.
const HONO_5 = RUNTIMES.filter((runtime) => runtime !== "node20").map((runtime) => [
  5,
  runtime,
  runtime,
  `const handler = createApp({}).fetch; ${host(runtime)}`,
]);

describe.each([...HONO_4, ...HONO_5])("Hono %i on %s", (version, _label, runtime, source) => {
  const server = useServer(runtime, APP + source, {
    alias: version === 5 ? { hono: "hono5" } : {},
    workerd: { flags: ["enable_request_signal"] },
  });
  if (version === 4 && runtime === "bun") {
    // Before any other test, since it must work when nothing has read `c.req.raw` yet.
    test("the very first request can be upgraded", async () => {
      expect(await server.echo("/ws", headers)).toBe("ping k1");
    });
  }
  adapterContract(server, runtime, { upstream });

  test("header(), raw and query() agree through two middlewares", async () => {
    const { id, header, raw, query } = await server.json("/views/7?gsid=g&x=1", { headers });
    expect(header).toMatchObject({ "customer-key": "k1", gsid: "g", "x-user": "bob" });
    expect([id, raw, query]).toEqual(["7", header, { x: "1" }]);
  });

  describe.each(["before", "after"])("a validator %s the rules", (when) => {
    test.each(["json", "json?gsid=g"])("reads %s", async (path) => {
      const init = { method: "POST", headers: { ...headers, "content-type": "application/json" } };
      const seen = await server.json(`/${when}/${path}`, { ...init, body: '{"a":1}' });
      expect(seen).toEqual({ key: "k1", valid: { a: 1 }, body: { a: 1 }, cloned: { a: 1 } });
    });

    test("reads multipart", async () => {
      const body = new FormData();
      body.set("name", "ann");
      body.set("file", new Blob(["测试"]), "a.txt");
      const response = await fetch(`${server.origin}/${when}/form`, {
        method: "POST",
        headers,
        body,
      });
      expect(await response.json()).toEqual({ key: "k1", valid: "测试", body: "ann" });
    });
  });

  test("a rejection keeps the headers of earlier middleware", async () => {
    expect((await server.send("/?guarded")).headers["x-request-id"]).toBe("7");
    expect(await server.send("/custom")).toMatchObject({ status: 403, text: "missing" });
  });

  test("onError sees none of what the rules would have removed", async () => {
    const sent = { "x-login": "admin", x_login: "admin", "x-debug": "admin", other: "kept" };
    const seen = await server.json("/?fail", { headers: sent });
    const locked = await server.json("/locked?fail", { method: "POST", headers: sent, body: "a" });
    expect(locked.error).toBe(seen.error);
    expect(seen).toMatchObject({ error: "Error: a rule failed", headers: { other: "kept" } });
    expect(JSON.stringify([seen, locked])).not.toContain("admin");
  });

  test("app.route keeps params and adds its own rules", async () => {
    expect(await server.json("/sub/7", { headers })).toMatchObject({
      id: "7",
      headers: { "customer-key": "k1, sub" },
    });
  });

  if (version === 5) return;

  test("app.mount gets the rewritten request", async () => {
    const seen = await server.json("/mounted/a", { method: "POST", headers, body: "hello" });
    expect(seen).toMatchObject({
      url: `${server.origin}/a`,
      body: "hello",
      headers: { "customer-key": "k1" },
    });
  });

  test("getConnInfo or cf is kept", async () => {
    const seen = await server.json("/", { headers: { "x-test-cf": '{"country":"AU"}' } });
    expect(seen).toMatchObject(runtime === "workerd" ? { country: "AU" } : { peer: "127.0.0.1" });
  });

  test.each(["/ws", "/ws?async", "/direct"])("%s echoes over a WebSocket", async (path) => {
    expect(await server.echo(path, headers)).toBe("ping k1");
  });

  if (runtime !== "workerd") subprotocolContract(server, "/ws");

  if (runtime !== "deno") return;

  test("a request that is no upgrade passes the wrapped helper", async () => {
    expect((await server.json("/ws", { headers })).headers["customer-key"]).toBe("k1");
  });

  test("an upgrade without wrapUpgrade is an error that names it", async () => {
    const reply = await server.raw("/unwrapped", { headers: UPGRADE });
    expect([reply.status, reply.headers.upgrade]).toEqual([500, undefined]);
    expect(reply.json().error).toMatch(/^TypeError.*wrapUpgrade/);
  });
});

describe.each(["@hono/node-server", "node-server-1"])("the light Response of %s", (name) => {
  const server = useServer(
    "node24",
    `import { Hono } from "hono"; import { alias } from "reheader"; import { reheader } from "reheader/hono";
    const app = new Hono().use(reheader([alias("a", "b")]));
    app.get("/", () => Object.defineProperty(new Response("a"), "headers", { get() { throw new Error("read"); } }));
    const handler = async (request, env) => Response.json((await app.fetch(request, env)).status);
    ${host("node24", { overrideGlobalObjects: true })}`,
    { alias: { "@hono/node-server": name } },
  );

  test("is known to have no Vary without being asked for its headers", async () => {
    expect(await server.json("/")).toBe(200);
  });
});
