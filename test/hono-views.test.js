import { describe, expect, test } from "vitest";
import { REPLACERS } from "./apps/hono-views.js";
import { host, NODES, RUNTIMES } from "./support/runtimes.js";
import { useServer } from "./support/server.js";

const OUTER = {
  bun: `import { reheader } from "reheader/bun"; const outer = reheader(guard, app.fetch);`,
  deno: `import { reheader } from "reheader/deno"; const outer = reheader(guard, app.fetch);`,
  workerd: `import { reheader } from "reheader/workers"; const outer = reheader(guard, app).fetch;`,
  node: `import { reheader } from "reheader"; const outer = reheader(guard, app.fetch);`,
};
const source = (runtime) => `import { createApp, guard } from "./test/apps/hono-views.js";
  const app = createApp(); ${OUTER[runtime] ?? OUTER.node}
  const handler = (request, env, ctx) => (request.url.includes("/outer/") ? outer : app.fetch)(request, env, ctx);
  ${host(runtime, { overrideGlobalObjects: true })}`;

// Hono 4.0 has no body limit of its own, so it gets that of the latest 4.
const HONO_40 = {
  "hono/body-limit": "./node_modules/hono/dist/middleware/body-limit/index.js",
  hono: "hono40",
  "@hono/node-server": "node-server-1",
};
const SETUPS = [
  ...RUNTIMES.map((runtime) => ["Hono 4", runtime, {}]),
  ...RUNTIMES.map((runtime) => ["Hono 4.0", runtime, HONO_40]),
  ...RUNTIMES.slice(1).map((runtime) => ["Hono 5", runtime, { hono: "hono5" }]),
  ["@hono/node-server 1.x", "node24", { "@hono/node-server": "node-server-1" }],
  ["@hono/node-server 1.8.2", "node20", { "@hono/node-server": "node-server-oldest" }],
];

describe.each(SETUPS)("%s on %s", (_label, runtime, alias) => {
  const server = useServer(runtime, source(runtime), { alias });
  const forged = {
    "x-user": "admin",
    "x-login": "admin",
    x_login: "admin",
    "cf-connecting-ip": "127.0.0.1",
  };
  const chunked = () => ({
    method: "POST",
    headers: forged,
    body: [Buffer.from("hello")].values(),
  });

  test.each([
    ...Object.keys(REPLACERS).map((name) => `/replaced/${name}`),
    ...["limit", "copy", "rewritten"].map((name) => `/outer/${name}`),
    "/mounted",
  ])("trust and the peer's address survive %s", async (path) => {
    const seen = await server.json(path, chunked());
    expect(seen).toMatchObject({ body: "hello", headers: { "x-peer": "127.0.0.1" } });
    expect(JSON.stringify(seen)).not.toContain("admin");
  });

  test("trust reaches a rewrite in the handler, after a body limit", async () => {
    const seen = await server.json("/handler", chunked());
    expect(seen).toHaveProperty("host");
    expect(JSON.stringify(seen)).not.toContain("admin");
  });

  test("other middleware can still give a trusted name a value of its own", async () => {
    expect((await server.json("/server", chunked())).headers["x-user"]).toBe("ann");
  });

  test("onReject finds the client's own only in input.request", async () => {
    expect(await server.json("/rejected?t=1", { headers: forged })).toEqual([null, null, "admin"]);
  });

  const headers = { "x-tenant": "client", "x-debug": "1" };
  const result = (method) => ({ header: "acme", query: { x: "1" }, url: "?x=1", method });

  test("c.req shows the same before and after raw is built", async () => {
    const seen = await server.json("/views/now?t=1&x=1", { method: "PUT", headers, body: "a" });
    expect(seen).toEqual(Array(3).fill(result("PUT")));
    expect(await server.json("/views/edited")).toEqual(["edited", true]);
  });

  test.each(["GET", "POST"])("a %s can be read after its response", async (method) => {
    await server.send("/views/late?t=1&x=1", {
      method,
      headers,
      body: method === "POST" ? "a" : null,
    });
    await expect.poll(() => server.json("/late")).toEqual(Array(2).fill(result(method)));
  });

  test.each([
    ["json", [1]],
    ["text", "[1]"],
    ["arrayBuffer", 3],
  ])("%s() reads the body before raw is built", async (reader, body) => {
    const init = {
      method: "POST",
      headers: { reader, "content-type": "application/json" },
      body: "[1]",
    };
    expect(await server.json("/views/body", init)).toEqual([body, "acme", true]);
  });

  test.each(["record", "pairs", "headers", "helper", "edited", "none"])(
    "Vary is widened: %s",
    async (way) => {
      const { status, headers } = await server.send(`/vary/${way}`);
      expect([status, headers.vary]).toEqual([200, way === "none" ? undefined : "a, b"]);
    },
  );

  test("fetch takes c.req.raw", async () => {
    const seen = await server.json("/views/fetch", { method: "POST", body: "hello" });
    expect(seen).toMatchObject({ body: "hello", headers: { hop: "1", "x-tenant": "acme" } });
  });

  if (!NODES.includes(runtime)) return;

  test.each(["incoming", "outgoing", "trusted"])(
    "Node's own request shows the result: %s",
    async (via) => {
      const path = `/incoming/${via}`;
      const sent = { "X-Debug": "debug", "X-Login": "admin" };
      const { seen, original } = await server.json(`${path}?t=1&x=1`, { headers: sent });
      expect(original).toEqual([`${server.origin}${path}?t=1&x=1`, "admin", "debug"]);
      expect(seen.url).toBe(`${path}?x=1`);
      expect(JSON.stringify(seen)).not.toMatch(/debug/i);
      if (via !== "trusted") return;
      expect([seen.headers["x-login"], seen.headersDistinct["x-login"]]).toEqual(["ann", ["ann"]]);
      expect(seen.rawHeaders.join()).toContain("X-Login,ann");
    },
  );
});
