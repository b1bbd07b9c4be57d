import { rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { clientOf } from "../support/client.js";
import { COMMANDS, start } from "../support/runtimes.js";
import { useUpstream } from "../support/upstream.js";
import { useApp } from "./support/app.js";
import {
  ANN,
  expectHidden,
  expectLogin,
  expectResult,
  FORGED,
  frameworkContract,
  PROXIED,
  postForm,
  QUERY,
  reportOf,
  watch,
} from "./support/contract.js";
import { checkDevServer, checkTypes } from "./support/example.js";

const newest = useApp("sveltekit");
const upstream = useUpstream();

const useKit1 = (version) =>
  useApp("sveltekit", [
    `@sveltejs/kit@${version}`,
    "@sveltejs/adapter-node@1.3.1",
    "@sveltejs/vite-plugin-svelte@2",
    "vite@4",
    "svelte@4",
  ]);
const KIT_1 = ["sveltekit-2", "sveltekit-1"];

checkTypes(newest);
checkDevServer(newest, (port) => ["vite", "dev", "--host", "127.0.0.1", "--port", port]);

describe("SvelteKit 1.20", () => {
  const app = useKit1("1.20.5");
  const server = app.useServer(
    () => {
      app.lay("sveltekit", ["shared", "src"], ...KIT_1);
      // With a page to prerender, the build itself would be refused.
      rmSync(join(app.dir, "src/routes/static"), { recursive: true });
      return app.run(["vite", "build"]);
    },
    () => ["node", "build"],
  );

  test("is refused, and handleError reads no forged header", async () => {
    const { status, logged } = await watch(server, "/page", { headers: FORGED });
    expect([status, logged.map(({ place }) => place)]).toEqual([500, ["hook"]]);
    expectHidden(logged[0].views);
    expect(logged[0].error).toContain("SvelteKit 1.21 or later");
  });
});

describe.each([
  { version: "3", app: newest, probes: [] },
  {
    version: "2.20",
    app: useApp("sveltekit", [
      "@sveltejs/kit@2.20.0",
      "@sveltejs/adapter-node@5.2.12",
      "@sveltejs/vite-plugin-svelte@5",
      "vite@6",
    ]),
    probes: ["sveltekit-2"],
  },
  { version: "1.21", app: useKit1("1.21.0"), probes: KIT_1 },
])("the production build of SvelteKit $version", ({ app, probes }) => {
  const server = app.useServer(
    () => {
      app.lay("sveltekit", ["shared", "src"], ...probes);
      return app.run(["vite", "build"]);
    },
    () => ["node", "build"],
  );

  frameworkContract(server, {
    onReject: true,
    attaches: (query, headers) => server.send(`/page${query}`, { headers }),
    // The Node adapter assumes HTTPS.
    submit: (query, headers) =>
      postForm(server, `/page${query}`, headers, server.origin.replace("http", "https")),
    afterThrow: ["hook"],
  });

  test("a page's data shows the result, under the page's own URL", async () => {
    const path = `/page/__data.json${QUERY}&x-sveltekit-invalidated=11`;
    const report = reportOf(await server.send(path, { headers: ANN }));
    expectResult(report, "ann");
    expect(report.views.url.url).toMatch(/\/page\?keep=1$/);
    expect(report.views.request.url).toMatch(
      /\/page\/__data\.json\?keep=1&x-sveltekit-invalidated=11$/,
    );
  });

  test("a condition on a page's path covers its data", async () => {
    expect((await server.send("/private/__data.json", { headers: FORGED })).status).toBe(401);
  });

  test.each(["/page", "/broken"])(
    "outer hooks and handleError see the result for %s",
    async (path) => {
      const { logged } = await watch(server, path + QUERY, { headers: ANN });
      expect(logged.map(({ place }) => place)).toEqual(
        path === "/page" ? ["page", "outer"] : expect.arrayContaining(["hook", "outer"]),
      );
      for (const report of logged) expectResult(report, "ann");
    },
  );

  test.each([
    [undefined, FORGED],
    ["ann", ANN],
  ])("later rules repair the login %s in a copy made before the rules ran", async (login, sent) => {
    const report = reportOf(
      await server.send("/page", { headers: { ...sent, "x-between": "early" } }),
    );
    expectLogin(report, login);
    expect(report.views.request.headers).not.toHaveProperty("x_login");
    // The copy undoes the other rules.
    expect(report.views.request.headers.authorization).toBe(sent.authorization);
  });

  const call = (headers, what) =>
    watch(server, `/relay${QUERY}`, { headers: { ...headers, "x-call": JSON.stringify(what) } });

  test("cookies that the app sets and deletes come before the rules' result", async () => {
    const reply = await call({ ...ANN, "x-outer": "1" }, { set: "late", remove: "theme" });
    expect(reply.json().filter(({ value }) => value)).toEqual([
      { name: "early", value: "1" },
      { name: "late", value: "a b" },
    ]);
    expect(reply.headers["set-cookie"]).toHaveLength(3);
  });

  describe("on Deno, whose incoming headers are immutable", () => {
    const deno = app.useServer(
      () => {},
      () => [...COMMANDS.deno, "--allow-read", "deno.js"],
    );

    test.each(["/page", "/missing", "/broken"])(
      "%s and the hooks show the result",
      async (path) => {
        const { logged } = await watch(deno, `${path}?keep=1`, { headers: ANN });
        expect(logged.length).toBeGreaterThan(1);
        for (const report of logged) expectResult(report, "ann");
      },
    );

    test("a body survives", async () => {
      const reply = await deno.send("/endpoint", {
        method: "PUT",
        headers: { ...ANN, origin: deno.origin },
        body: "hello",
      });
      expect(reportOf(reply).body).toBe("hello");
    });

    test("handleError sees no forged header after a callback has thrown", async () => {
      const { logged } = await watch(deno, "/page", { headers: { ...FORGED, "x-case": "throw" } });
      expect(logged.map(({ place }) => place)).toEqual(["hook"]);
      expect(JSON.stringify(logged)).not.toContain("admin");
    });
  });

  describe("event.fetch", () => {
    test.each([
      [undefined, FORGED],
      ["ann", ANN],
      ["ann", PROXIED],
    ])("%#: passes the checks, and shows the result with the login %s", async (login, headers) => {
      const reply = await call(headers, { path: "/endpoint?keep=1" });
      expectResult(reportOf(reply), login);
      expect(reportOf(reply).views.request.headers["x-key"]).toBe("k");
      expect(reply.headers["set-cookie"]).toMatch(/^made=1/);
      expect(reply.logged[0].place).toBe("hook");
      expectHidden(reply.logged);
    });

    test("is checked by the rules for its own path", async () => {
      expect((await call(FORGED, { path: "/private" })).status).toBe(401);
      expect((await call(ANN, { path: "/private" })).status).toBe(200);
    });

    test("cannot set a trusted header", async () => {
      const init = { headers: { "x-login": "admin" } };
      expectResult(reportOf(await call(FORGED, { path: "/endpoint?keep=1", init })), undefined);
    });

    test("sends its body, its own cookies and those that the app has set", async () => {
      const init = { method: "POST", body: "hello", headers: { cookie: "own=1" } };
      const { body, views } = reportOf(await call(ANN, { path: "/endpoint", init, set: "late" }));
      expect([body, views.getAll.cookies]).toEqual([
        "hello",
        { theme: "dark", late: "a b", own: "1" },
      ]);
      expect(views.request.headers["x-login"]).toBe("ann");
    });

    test("has no login when it omits credentials", async () => {
      const { views } = reportOf(
        await call(ANN, { path: "/endpoint", init: { credentials: "omit" } }),
      );
      expect([views.request.headers["x-login"], views.getAll.cookies]).toEqual([undefined, {}]);
    });

    test("is checked on its own headers alone once handleFetch has replaced it", async () => {
      expect((await call(ANN, { path: "/endpoint?rebuilt" })).status).toBe(400);
      const init = { headers: { "x-key": "k" } };
      const { views } = reportOf(await call(ANN, { path: "/endpoint?rebuilt", init }));
      expect(views.getAll.cookies).toEqual({ theme: "dark" });
      expectHidden(views);
    });

    if (app === newest) {
      test("sends no removed credential on workerd, whose Request has no `credentials`", async () => {
        const output = join(app.dir, ".svelte-kit/output/server");
        const source = `import { Server } from "${output}/index.js";
          import { manifest } from "${output}/manifest.js";
          const server = new Server(manifest);
          export default {
            async fetch(request) {
              await server.init({ env: {} });
              return server.respond(request, { getClientAddress: () => "127.0.0.1" });
            },
          };`;
        const worker = clientOf(
          await start("workerd", source, { alias: { "node:async_hooks": "cloudflare:none" } }),
        );
        onTestFinished(worker.stop);
        const headers = { ...ANN, "x-call": JSON.stringify({ path: upstream.origin }) };
        const seen = await worker.json("/relay", { headers });
        expect(seen.headers.cookie).toBe("theme=dark");
        expectHidden(seen.headers);
      });
    }

    test("sends only the remaining cookies to another server on the same host", async () => {
      const { headers } = (await call(ANN, { path: upstream.origin })).json();
      expect(headers.cookie).toBe("theme=dark");
      expectHidden(headers);
    });
  });
});
