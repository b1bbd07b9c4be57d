import { describe, expect, test } from "vitest";
import { UPGRADE } from "./support/client.js";
import { adapterContract, legacy } from "./support/contract.js";
import { host, NODES, RUNTIMES } from "./support/runtimes.js";
import { useServer } from "./support/server.js";
import { useUpstream } from "./support/upstream.js";

const upstream = useUpstream();
const APP = `import { reheader } from "reheader"; import { mirror, rules } from "./test/apps/common.js";`;

describe.each([
  ...RUNTIMES.map((runtime) => [runtime, false]),
  ...NODES.map((runtime) => [runtime, true]),
])("on %s (global overrides: %s)", (runtime, overrideGlobalObjects) => {
  const source = `${APP} const handler = reheader(rules, (request) => mirror(request));
    ${host(runtime, { overrideGlobalObjects })}`;
  const server = useServer(runtime, source, { workerd: { flags: ["enable_request_signal"] } });
  adapterContract(server, runtime, { upstream });

  test("an invalid Host is no server error", async () => {
    const { status } = await server.raw("/?gsid=g", { headers: { host: "a b" } });
    // Bun leaves such a host out of the URL.
    expect(status).toBe(runtime === "bun" ? 200 : 400);
  });
});

describe.each(NODES)("@hono/node-server 1.x on %s", (runtime) => {
  const source = `${APP} const handler = reheader(rules, (request) => mirror(request));
    ${host(runtime, { overrideGlobalObjects: true })}`;
  const server = useServer(runtime, source, { alias: { "@hono/node-server": "node-server-1" } });
  adapterContract(server, runtime, { upstream });
});

describe.each([...NODES, "bun", "deno"])("frameworks on %s", (runtime) => {
  const server = useServer(runtime, `import "./test/apps/frameworks.js";`);
  const init = {
    method: "POST",
    headers: { ...legacy, "x-login": "admin", "content-type": "text/plain" },
    body: "hello",
  };

  describe("srvx", () => adapterContract(server, runtime));

  test.each([
    [
      "/srvx",
      {
        ip: "127.0.0.1",
        runtime: runtime.replace(/\d+/, ""),
        context: { user: "bob" },
        waitUntil: "function",
      },
    ],
    ["/h3/7?gsid=g&x=1", { id: "7", user: "bob", ip: "127.0.0.1", search: "?x=1" }],
    ["/elysia/7?x=1", { id: "7", query: { x: "1" } }],
    ["/itty/7?x=1&gsid=g", { id: "7", params: { id: "7" }, query: { x: "1" }, route: "/itty/:id" }],
    ["/itty/nested/7", { id: "7" }],
  ])("%s keeps what is attached to the request", async (path, attached) => {
    const seen = await server.json(path, init);
    expect(seen).toMatchObject({ ...attached, body: "hello", headers: { "customer-key": "k1" } });
    expect(seen.headers).not.toHaveProperty("x-login");
    expect(seen.query?.gsid).toBeUndefined();
  });

  test("one wrapped handler's rules do not reach another that gets the same request", async () => {
    expect((await server.json("/turns", { headers: { "x-role": "user" } })).headers["x-role"]).toBe(
      "user",
    );
  });

  if (!NODES.includes(runtime)) return;

  test("h3's fromNodeHandler shows the result, and originalRequest what was sent", async () => {
    const headers = { "x-login": "admin", x_login: "admin", "x-key": "1" };
    const { seen, sent } = await server.json("/h3/node/handler?gsid=g", { headers });
    expect([seen.headers["x-login"], seen.url, sent]).toEqual(["ann", "/h3/node/handler", "admin"]);
    expect(JSON.stringify(seen)).not.toContain("admin");
  });
});

describe.each(["bun", "deno"])("h3's WebSocket hooks on %s", (runtime) => {
  const server = useServer(runtime, `import "./test/apps/h3-sockets.js";`, {
    alias: { "crossws-adapter": `crossws/adapters/${runtime}` },
  });
  const forged = { ...legacy, "x-login": "admin", x_login: "admin" };

  test.each([
    ["a guest", forged, null],
    ["a user", { ...forged, "x-key": "1" }, "ann"],
  ])("see the result for %s", async (_who, headers, login) => {
    const seen = { login, lookAlike: null, key: "k1", search: "?x=1" };
    const echoed = JSON.parse(await server.echo("/ws?gsid=g&x=1", headers));
    expect(echoed).toEqual({ upgrade: seen, open: seen, message: seen });
  });

  test.each([
    ["the rules", "/ws?guarded", 400],
    ["the app's middleware", "/ws?members", 401],
    ["the router", "/absent", 404],
  ])("a refusal by %s reaches the client", async (_by, path, status) => {
    expect((await server.raw(path, { headers: { ...UPGRADE, ...forged } })).status).toBe(status);
  });

  test("other requests reach the app", async () => {
    const { headers } = await server.json("/plain", { headers: forged });
    expect([headers["customer-key"], headers["x-login"]]).toEqual(["k1", undefined]);
  });
});

describe("Elysia on Bun's own server", () => {
  const server = useServer(
    "bun",
    `${APP} import { Elysia } from "elysia";
    new Elysia({ systemRouter: false })
      .wrap((fetch) => { const wrapped = reheader(rules, fetch); return (request) => wrapped(request, app.server); })
      .get("/ip", ({ request, server, headers }) => [server.requestIP(request).address, headers["customer-key"]])
      .listen({ port: PORT, hostname: "127.0.0.1" }, (server) => { globalThis.app = { server }; });`,
  );

  test("keeps requestIP", async () => {
    expect(await server.json("/ip", { headers: legacy })).toEqual(["127.0.0.1", "k1"]);
  });
});

// Tracers hand out such Proxies.
describe.each([
  [
    "reheader",
    "node24",
    `const handler = reheader(rules, hidden((request) => mirror(request))); ${host("node24")}`,
  ],
  [
    "reheader/deno",
    "deno",
    `const handler = reheader(rules, hidden((request) => mirror(request))); ${host("deno")}`,
  ],
  [
    "reheader/bun",
    "bun",
    `const options = reheader(rules, { port: PORT, hostname: "127.0.0.1", fetch: hidden(fetch) });
    const server = Bun.serve(options);
    for (const name of ["requestIP", "reload"]) {
      Object.defineProperty(server, name, { value: hidden(server[name]), configurable: true });
    }
    function fetch(request) {
      server.reload(options);
      return mirror(request, server.requestIP(request));
    }`,
  ],
])("%s with functions that have no call, apply or bind", (entry, runtime, source) => {
  const server = useServer(
    runtime,
    `${APP.replace('reheader"', `${entry}"`)}
    const hidden = (target) => new Proxy(target, { get() {} }); ${source}`,
  );

  test("calls them", async () => {
    expect((await server.json("/", { headers: legacy })).headers["customer-key"]).toBe("k1");
  });
});
