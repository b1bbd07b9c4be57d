import { describe, expect, test } from "vitest";
import { useApp } from "./support/app.js";
import {
  ANN,
  expectLogin,
  expectResult,
  FORGED,
  frameworkContract,
  postForm,
  QUERY,
  reportOf,
  watch,
} from "./support/contract.js";
import { checkDevServer, checkPrinted, checkTypes } from "./support/example.js";
import { SIGNED_IN } from "./support/guide.js";

const newest = useApp("astro");
const astro5 = useApp("astro", ["astro@5.18.2", "@astrojs/node@9.5.5"]);

function useBuild(app, ...probes) {
  const build = () => {
    app.lay(...probes);
    return app.run(["astro", "build"]);
  };
  return app.useServer(build, () => ["node", "dist/server/entry.mjs"]);
}

const PROBES = ["astro", ["shared", "src"]];
const dev = (port) => ["astro", "dev", "--ignore-lock", "--host", "127.0.0.1", "--port", port];

checkTypes(newest);
checkDevServer(newest, dev);
checkDevServer(astro5, dev);

// Older versions do not show middleware their own record of a request.
describe.each([
  { version: "7", app: newest, hasState: true },
  { version: "6.4", app: useApp("astro", ["astro@6.4.8", "@astrojs/node@10"]), hasState: true },
  {
    version: "6.0",
    app: useApp("astro", ["astro@6.0.0", "@astrojs/node@10.0.0"]),
    hasState: false,
  },
  { version: "5.18", app: astro5, hasState: false },
  {
    version: "5.15",
    app: useApp("astro", ["astro@5.15.8", "@astrojs/node@9.5.0"]),
    hasState: false,
  },
])("the production build of Astro $version", ({ app, hasState }) => {
  const server = useBuild(app, ...PROBES);
  const send = (path, headers) => server.send(path, { headers });

  frameworkContract(server, {
    onReject: true,
    attaches: (query, headers) => send(`/page${query}`, headers),
    async submit(query, sent) {
      // Astro's versions differ in the origin that they expect.
      const headers = { ...sent, host: `localhost:${server.port}` };
      const { origin } = new URL(reportOf(await send("/page", headers)).views.url.url);
      return postForm(server, `/page${query}&_action=save`, headers, origin);
    },
    afterThrow: ["error", "outer"],
  });

  if (hasState) {
    test.each(["assign", "rewrite"])(
      "pages see the result after an earlier middleware's %s",
      async (mode) => {
        for (const query of [QUERY, "?keep=1"]) {
          expectResult(reportOf(await send(`/page${query}`, { ...ANN, "x-outer": mode })), "ann");
        }
      },
    );

    test("the error page sees the result after an earlier middleware has assigned a request", async () => {
      expectResult(reportOf(await send(`/broken${QUERY}`, { ...ANN, "x-outer": "assign" })), "ann");
    });

    test("a rewrite keeps the result, though the credentials are gone", async () => {
      const report = reportOf(
        await send(`/rewrite${QUERY}`, { ...ANN, "x-to": "/private?keep=1" }),
      );
      expectResult(report, "ann");
      expect(report.views.request.headers["x-link"]).toBe("6");
    });
  } else {
    test.each(["assign", "rewrite"])(
      "no page runs after an earlier middleware's %s",
      async (mode) => {
        const { status, headers, logged } = await watch(server, "/page", {
          headers: { ...FORGED, "x-outer": mode },
        });
        expect([status, headers["content-type"]]).toEqual([500, "application/problem+json"]);
        // Some versions run middleware once more, for an error page.
        expect([...new Set(logged.map(({ place }) => place))]).toEqual(["outer"]);
        expect(JSON.stringify(logged)).not.toContain("admin");
        expect(server.log()).toContain("must come before middleware that replaces the request");
      },
    );
  }

  test("a rewrite keeps the login of the identity guide's list", async () => {
    const headers = { ...SIGNED_IN, "x-case": "guide", "x-to": "/private" };
    expectLogin(reportOf(await send("/rewrite", headers)), "ann");
  });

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

  test("a page reads a body that later middleware has cloned", async () => {
    const headers = { ...ANN, "x-between": "clone", "content-type": "application/json" };
    const reply = await server.send(`/upload${QUERY}`, { method: "POST", headers, body: "[1]" });
    expect(reportOf(reply).body).toBe("[1]");
  });

  test("an earlier middleware sees the result once next() has returned", async () => {
    const { logged } = await watch(server, `/page${QUERY}`, { headers: ANN });
    expect(logged.map(({ place }) => place)).toEqual(["page", "outer"]);
    expectResult(logged[1], "ann");
  });

  test("cookies that the app sets and deletes come before the rules' result", async () => {
    const reply = await send("/page", { ...ANN, "x-outer": "cookies" });
    expect(reportOf(reply).views.cookies.cookies).toEqual({ added: "early" });
    expect(reply.headers["set-cookie"]).toHaveLength(2);
  });

  test("a rewrite is checked by the rules for its own path", async () => {
    expect((await send("/rewrite", { ...FORGED, "x-to": "/private" })).status).toBe(401);
  });

  test("a condition tests the path that Astro routes by", async () => {
    expect((await send("/%70rivate", ANN)).status).toBe(200);
    expect((await send("/%70rivate", FORGED)).status).toBe(401);
  });
});

describe.each([
  ["4.16.19", "8.3.4"],
  ["5.0.0", "9.0.0"],
])("Astro %s", (version, adapter) => {
  const server = useBuild(
    useApp("astro", [`astro@${version}`, `@astrojs/node@${adapter}`]),
    "astro-refused",
  );

  test("is refused, and its error page reads no forged login", async () => {
    const { status, text } = await server.send("/", { headers: FORGED });
    expect([status, text]).toEqual([500, expect.stringContaining("Failed for nobody.")]);
    await expect.poll(server.log).toContain("Astro 5.15.8 or later");
  });
});

checkPrinted("astro", "test/frameworks/probes/astro-fetch/src/fetch.js");

describe("the generic adapter in src/fetch.js", () => {
  const server = useBuild(newest, ...PROBES, "astro-fetch");

  test("does not stand in the way of prerendering", async () => {
    expect((await server.send("/static")).text).toContain("Prerendered.");
  });

  test.each(["?keep=1", QUERY])("keeps Set-Cookie and clientAddress, with %s", async (query) => {
    const reply = await server.send(`/endpoint${query}`, { headers: ANN });
    expectResult(reportOf(reply), "ann");
    expect([reportOf(reply).address, reply.headers["set-cookie"]]).toEqual(["127.0.0.1", "made=1"]);
  });
});
