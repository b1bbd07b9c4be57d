import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { afterAll, describe, expect, test } from "vitest";
import { adapterContract, legacy } from "./support/contract.js";
import { COMMANDS, ENV, ROOT } from "./support/runtimes.js";
import { useServer } from "./support/server.js";
import { useUpstream } from "./support/upstream.js";

const upstream = useUpstream();
const headers = { ...legacy, "x-test-cf": '{"country":"AU"}' };
const BOUND = "hello function";

describe("a Worker", () => {
  const app = `"./test/apps/workers.js"`;
  const server = useServer(
    "workerd",
    `export * from ${app}; export { default } from ${app};`,
    () => ({
      constants: { UPSTREAM: upstream.origin },
      workerd: {
        objects: { ROOMS: "Room", PLAIN: "Plain" },
        services: { SERVICE: "Service", HONO: "honoApp", JOBS: "jobs" },
        flags: ["enable_request_signal", "service_binding_extra_handlers"],
      },
    }),
  );
  adapterContract(server, "workerd", { upstream });

  test.each(["/", "/?gsid=g"])("%s keeps cf, manual redirects, env and ctx", async (path) => {
    const kept = { country: "AU", redirect: "manual", env: "hello", ctx: "function" };
    expect(await server.json(path, { headers })).toMatchObject({
      ...kept,
      headers: { "x-main": BOUND },
    });
  });

  test.each(["/", "/?gsid=g", "/forward-service"])("%s keeps the body of a GET", async (path) => {
    const reply = await server.raw(path, { headers: { "content-length": 5 }, body: "hello" });
    expect(reply.json()).toMatchObject({ method: "GET", body: "hello" });
  });

  test.each(["/length", "/length?gsid=g"])("%s keeps the body's known length", async (path) => {
    const seen = await server.json(path, { method: "POST", body: "hello" });
    expect(seen.headers["content-length"]).toBe("5");
  });

  test.each(["/ws", "/ws?async", "/room", "/forward-room"])("%s passes a 101 on", async (path) => {
    expect(await server.echo(path, legacy)).toBe("ping k1");
  });

  test("wraps entrypoints and Durable Objects, and keeps their RPC methods", async () => {
    expect(await server.json("/service")).toMatchObject({
      name: "service",
      greeting: "hello",
      headers: { "x-service": BOUND },
    });
    expect(await server.json("/room")).toMatchObject({ visits: 1, headers: { "x-room": BOUND } });
    expect(await server.json("/plain")).toMatchObject({ headers: { "x-room": BOUND } });
    expect(await server.json("/rpc")).toEqual(["hello you from service", 1]);
  });

  test("a subclass cannot replace the rules with a fetch field", async () => {
    expect((await server.send("/subclass")).text).toMatch(/^TypeError.*fetch/);
  });

  test("wraps a Hono app", async () => {
    expect(await server.json("/hono")).toMatchObject({
      greeting: "hello",
      headers: { "x-hono": BOUND },
    });
  });

  test("keeps the other handlers and their this", async () => {
    expect(await server.json("/jobs")).toEqual(["* * * * * hello", "orders", "mail"]);
  });

  test("forwards over a service binding", async () => {
    const seen = await server.json("/forward-service?a=1", {
      method: "PUT",
      headers,
      body: "hello",
    });
    expect(seen).toMatchObject({ url: "http://service/base/forward-service?a=1", body: "hello" });
    const reply = await server.send("/forward-service/zipped", {
      headers: { "accept-encoding": "gzip" },
    });
    expect(String(reply.headers["content-encoding"] ? gunzipSync(reply.bytes) : reply.bytes)).toBe(
      "plain",
    );
  });

  test("reheaderFetch calls a service binding", async () => {
    expect((await server.json("/client-service")).headers["x-key"]).toBe("k1");
  });

  test("a binding's bare fetch is the caller's mistake, not a 502", async () => {
    expect((await server.send("/forward-unbound")).text).toMatch(
      /^TypeError.*binding\.fetch\(request\)/,
    );
  });
});

describe("Pages, as wrangler builds it", () => {
  const out = mkdtempSync(join(tmpdir(), "reheader-pages-"));
  afterAll(() => rmSync(out, { recursive: true }));
  const server = useServer(
    "workerd",
    `export { default } from ${JSON.stringify(join(out, "index.js"))};`,
    () => {
      const wrangler = join(ROOT, "test/tools/node_modules/wrangler/bin/wrangler.js");
      execFileSync(COMMANDS.node24[0], [wrangler, "pages", "functions", "build", "--outdir", out], {
        cwd: join(ROOT, "test/apps/pages"),
        // Neither metrics nor the banner's check for updates may leave the machine.
        env: {
          ...ENV,
          WRANGLER_SEND_METRICS: "false",
          WRANGLER_SEND_ERROR_REPORTS: "false",
          WRANGLER_HIDE_BANNER: "true",
          WRANGLER_LOG_PATH: out,
        },
        timeout: 50_000,
      });
    },
  );
  // Pages clones the request for each function, and a clone hears of no hang-up.
  adapterContract(server, "workerd", { upstream, aborts: false });

  test("trust reaches the next middleware", async () => {
    const seen = await server.json("/", { headers: { "x-user": "admin" } });
    expect(JSON.stringify(seen.headers)).not.toContain("admin");
  });

  test("keeps params and cf, and gives rules env and the context", async () => {
    expect(await server.json("/a/b", { headers })).toMatchObject({
      path: ["a", "b"],
      country: "AU",
      headers: { "x-pages": "hello /" },
    });
  });
});
