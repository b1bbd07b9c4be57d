import { renameSync } from "node:fs";
import { join } from "node:path";
import { FormData, Response } from "undici";
import { beforeAll, describe, expect, test } from "vitest";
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
  QUERY,
  reportOf,
  watch,
} from "./support/contract.js";
import { checkDevServer, checkTypes } from "./support/example.js";
import { SIGNED_IN } from "./support/guide.js";
import { AUTH_SECRET, layLogins, useLoginService } from "./support/logins.js";

const upstream = useUpstream();
const service = useLoginService();
/** Clerk asks for a later Next.js. The older apps do not import it. */
const useOlder = (...packages) => useApp("next", ["--legacy-peer-deps", ...packages]);
const REACT_18 = ["react@18.3.1", "react-dom@18.3.1"];
const APPS = {
  16: useApp("next"),
  15: useOlder("next@15.2.3"),
  14: useOlder("next@14.2.25", ...REACT_18),
};

/** middleware.ts runs on the edge runtime, and is the only name that Next.js knew before 16. */
function lay(app, file, ...probes) {
  app.lay(...probes);
  renameSync(join(app.dir, "proxy.ts"), join(app.dir, file));
}

const dev = (port) => ["next", "dev", "-H", "localhost", "-p", port];

checkTypes(APPS[16]);
checkDevServer(APPS[16], dev);

describe("Next.js 14.2.24, where a client can skip middleware", () => {
  const app = useOlder("next@14.2.24", ...REACT_18);
  const server = app.useServer(() => lay(app, "middleware.ts"), dev);

  test("serves no page, and names the versions that work", async () => {
    const reply = await server.send("/", { headers: { "custmer-key": "k1", "x-login": "admin" } });
    expect([reply.status, reply.headers["content-type"]]).toEqual([
      500,
      "application/problem+json",
    ]);
    await expect.poll(server.log).toContain("needs Next.js 14.2.25, or 15.2.3 or later");
  });
});

/** Next writes the first itself, and copies the middleware's response headers onto the request. */
const ADDED = /^(x-forwarded-|vary$)/;

const SESSION = "authjs.session-token";
const EDGE = { runtime: "edge", file: "middleware.ts", basePath: "/shop" };

describe.each([
  { major: 16, runtime: "nodejs", file: "proxy.ts", basePath: "", uploads: "20mb" },
  { major: 16, ...EDGE },
  { major: 15, ...EDGE },
  { major: 14, ...EDGE, basePath: "" },
])(
  "the production build of Next.js $major on $runtime",
  ({ major, runtime, file, basePath, uploads = "" }) => {
    const app = APPS[major];
    const next = (...words) => [
      ...service.env(),
      `BASE_PATH=${basePath}`,
      `UPLOADS=${uploads}`,
      "next",
      ...words,
    ];
    const logins = major < 16 ? ["authjs"] : ["authjs", "clerk", "supabase"];
    const start = (port) => next("start", "-H", "localhost", "-p", port);
    const root = app.useServer(() => {
      lay(app, file, "next", "shared", ...(logins.includes("clerk") ? ["next-clerk"] : []));
      layLogins(app, logins);
      return app.run(next("build"));
    }, start);
    const server = {
      send: (path, options) => root.send(basePath + path, options),
      log: () => root.log(),
    };

    async function submit(query, headers) {
      const { text } = await server.send("/form", { headers });
      const form = new FormData();
      form.set(/name="(\$ACTION_ID_\w+)"/.exec(text)[1], "");
      form.set("name", "value");
      const encoded = new Response(form);
      return server.send(`/form${query}`, {
        method: "POST",
        headers: {
          origin: root.origin,
          ...headers,
          "content-type": encoded.headers.get("content-type"),
        },
        body: await encoded.text(),
      });
    }

    frameworkContract(server, {
      onReject: true,
      submit,
      attaches: (query, headers) =>
        server.send(`/page${query}`, { headers: { ...headers, "x-mode": "answer" } }),
      afterThrow: [],
      address: null,
      origin: false,
      addsHeaders: ADDED,
      vary: false,
    });

    // Next.js 14 writes its own Vary over that of a middleware.
    if (major > 14) {
      test("a route handler's Vary names the headers that publicUrl reads", async () => {
        const { headers } = await server.send("/endpoint", { headers: ANN });
        expect(String(headers.vary)).toMatch(/x-forwarded-host/);
      });
    }

    if (!basePath) {
      test("forward in a route handler takes the client's Host, not localhost", async () => {
        const headers = { ...ANN, host: "shop.example", "x-to": upstream.origin };
        const seen = await server.send("/gateway", { headers });
        expect(seen.json().headers["x-forwarded-host"]).toBe("shop.example");
        expect((await server.send("/gateway/edge", { headers })).json().url).toBe("/gateway/edge");
        const moved = await server.send(`/redirect?to=${upstream.origin}/home`, { headers });
        expect(moved.headers.location).toBe("http://shop.example/home");
      });
    }

    test("an API route of the Pages Router shows the result", async () => {
      const report = reportOf(await server.send(`/api/node${QUERY}`, { headers: ANN }));
      expectResult(report, "ann");
    });

    test("a client-side navigation shows the result", async () => {
      let reply = await server.send(`/page${QUERY}`, { headers: { ...ANN, rsc: "1" } });
      // Next asks for a parameter that matches the headers.
      if (reply.status === 307)
        reply = await root.send(reply.headers.location, { headers: { ...ANN, rsc: "1" } });
      expect(reply.headers["content-type"]).toMatch(/^text\/x-component/);
      expectResult(reportOf(reply), "ann");
    });

    describe.each([
      ["reheader/next", {}],
      // It copies with `new Request(request)`, which keeps only the URL before Next.js 16.
      ...(major < 16 ? [] : [["the generic adapter", { "x-generic": "1" }]]),
    ])("with %s, a middleware", (_name, choice) => {
      const send = (mode, path, headers = ANN, options) =>
        server.send(path, { headers: { ...headers, ...choice, "x-mode": mode }, ...options });

      describe.each([
        ["nothing", "/page"],
        ["next", "/page"],
        ["shared", "/page"],
        ["request", "/page"],
        ["rewrite", "/elsewhere"],
        ["rewrite-request", "/elsewhere"],
      ])("in the mode %s", (mode, path) => {
        test.each([
          [undefined, FORGED, "?keep=1"],
          ["ann", ANN, QUERY],
          ["ann", PROXIED, QUERY],
        ])("%#: hands on the result with the login %s", async (login, headers, query) => {
          const reply = await send(mode, path + query, headers);
          expectResult(reportOf(reply), login);
          expect(reportOf(reply).views.store.headers["x-own"]).toBe(
            mode.endsWith("request") ? "1" : undefined,
          );
          expectHidden(reply.headers);
          expect(Object.keys(reply.headers).join()).not.toMatch(/x-middleware-(request|override)/);
        });
      });

      test("that passes on no header passes on none", async () => {
        const { headers } = reportOf(await send("empty", "/page")).views.store;
        expect(Object.keys(headers).filter((name) => !ADDED.test(name))).toEqual([]);
      });

      test("redirects, with no request header on the response", async () => {
        const { status, headers } = await send("redirect", `/elsewhere${QUERY}`);
        expect([status, headers.location]).toEqual([307, `${basePath}/page?keep=1`]);
        expect(JSON.stringify(headers)).not.toMatch(/x-middleware|ann|k1/);
        const proxied = await send("redirect", "/elsewhere", PROXIED);
        expect(proxied.headers.location).toBe(`https://shop.example${basePath}/page`);
      });

      test("rewrites to another server, which gets the result", async () => {
        const { headers } = (
          await send("external", "/page", { ...ANN, "x-to": upstream.origin })
        ).json();
        expectResult({ views: { upstream: { headers } } }, "ann");
      });

      test("keeps its own cookie and header on the response", async () => {
        const { headers } = await send("cookie", `/page${QUERY}`);
        expect([headers["set-cookie"], headers["x-answer"]]).toEqual(["made=1; Path=/", "1"]);
      });

      test.each(["?keep=1", QUERY])(
        "sees the result in its NextRequest, with %s",
        async (query) => {
          const report = reportOf(await send("answer", `/page${query}`));
          // Before Next.js 16, a copy of any request has no headers.
          if (major < 16) delete report.views.copy.headers;
          expectResult(report, "ann");
          expect(report).toMatchObject({ runtime, basePath, pathname: "/page" });
          const posted = await send("answer", `/page${query}`, ANN, {
            method: "POST",
            body: "hello",
          });
          expect(reportOf(posted).body).toBe("hello");
        },
      );
    });

    describe("a response that was made before the rules ran", () => {
      async function seenAfter(early, sent) {
        const reply = await server.send("/page", { headers: { ...sent, "x-early": early } });
        expect(JSON.stringify(reply.headers)).not.toMatch(/x.login/);
        return reportOf(reply).views.store.headers;
      }

      const KINDS = ["next", "rewrite", "plain", "echo", "later", "during"];

      test.each([...KINDS, ...(major < 16 ? [] : ["generic"])])(
        "%s brings back no forged login",
        async (early) => {
          for (const [login, sent] of [
            [undefined, FORGED],
            ["ann", ANN],
          ]) {
            const headers = await seenAfter(early, { ...sent, "x.login": "admin" });
            const logins = Object.entries(headers).filter(([name]) => /^x.login$/.test(name));
            expect(logins).toEqual(login ? [["x-login", login]] : []);
          }
        },
      );

      test("undoes the other rules, and lacks a login that the client did not claim", async () => {
        const headers = await seenAfter("next", { ...ANN, "x-login": undefined });
        expect(headers.authorization).toBe(ANN.authorization);
        expect([headers["x-login"], headers["customer-key"]]).toEqual([undefined, undefined]);
      });

      test("keeps a login that the middleware wrote into it", async () => {
        expect((await seenAfter("own", FORGED))["x-login"]).toBe("bob");
      });

      test.each(["edited", "nested"])(
        "is not mistaken for a login that is true as claimed: %s",
        async (early) => {
          const headers = { ...FORGED, "x-login": "bob", "x-early": early };
          expectLogin(reportOf(await server.send(`/page${QUERY}`, { headers })), "bob");
        },
      );
    });

    describe("with the identity guide's list", () => {
      test("the login lasts through redirect() in a server action", async () => {
        const [, id] = /name="\$ACTION_ID_(\w+)"/.exec((await server.send("/guide")).text);
        const headers = { ...SIGNED_IN, origin: root.origin, "next-action": id };
        const reply = await server.send("/guide", { method: "POST", headers, body: "[]" });
        expectLogin(reportOf(reply), "ann");
      });

      test("next/image serves a file in public/", async () => {
        const path = `/_next/image?url=${basePath}/guide/dot.png&w=64&q=75`;
        const { status, headers } = await server.send(path, { headers: SIGNED_IN });
        expect([status, headers["content-type"]]).toEqual([200, "image/png"]);
      });
    });

    test("a server action passes once a rule gives x-forwarded-host its port", async () => {
      const headers = {
        ...ANN,
        "x-forwarded-host": "shop.example",
        origin: "https://shop.example:8443",
      };
      expect((await submit("", headers)).status).toBe(500);
      expect((await submit("", { ...headers, "x-library": "port" })).status).toBe(200);
    });

    const isCut = major >= 16 && !uploads;
    test(`an upload of 11 MB is ${isCut ? "cut" : "whole"}`, async () => {
      const body = Buffer.alloc(11 * 2 ** 20);
      const length = (await server.send("/upload", { method: "POST", headers: ANN, body })).json();
      if (isCut) expect(length).toBeLessThanOrEqual(10 * 2 ** 20);
      else expect(length).toBe(body.length);
    });

    async function authCookie(secret) {
      const options = { token: { name: "Ann", email: "ann" }, secret, salt: SESSION };
      const script = `import { encode } from "next-auth/jwt";
        process.stdout.write(await encode(${JSON.stringify(options)}));`;
      return `${SESSION}=${await app.run(["node", "--input-type=module", "-e", script])}`;
    }

    describe.each(logins)("the login that the docs print for %s", (library) => {
      const cookies = {};
      beforeAll(async () => {
        const make =
          service.cookies[library] ??
          ((kind) => authCookie(kind === "forged" ? kind : AUTH_SECRET));
        // Auth.js renews a cookie at every request, and never one that has expired.
        for (const kind of ["valid", "expired", "forged"]) cookies[kind] = await make(kind);
      });

      const send = (path, headers) =>
        server.send(path, { headers: { ...headers, "x-with": library } });

      describe.each([
        ["nothing", {}],
        ["another login", { "x-login": "admin", x_login: "admin" }],
        // As Next's own request does after `redirect()` in a server action.
        ["the user's login", { "x-login": "ann" }],
      ])("when the client claims %s", (_claim, claimed) => {
        test.each([
          ["no", undefined],
          ["a forged", undefined, "forged"],
          ["a valid", "ann", "valid"],
        ])("%s session gives the login %s", async (_name, login, kind) => {
          for (const path of ["/page", "/endpoint"]) {
            const report = reportOf(await send(path, { ...claimed, cookie: cookies[kind] }));
            expectLogin(report, login);
            expect(report.views.store.headers).not.toHaveProperty("x_login");
          }
        });
      });

      test("a refreshed cookie reaches the client, and signs the user in", async () => {
        const reply = await send("/page", { cookie: cookies.expired, "x-login": "admin" });
        expectLogin(reportOf(reply), "ann");
        const [old, ...others] = cookies.expired.split("; ");
        const [name] = old.split("=");
        const lines = [reply.headers["set-cookie"]].flat();
        const [fresh] = lines.find((line) => line.startsWith(`${name}=`)).split(";");
        expect(fresh).not.toBe(old);
        const cookie = [fresh, ...others.filter((pair) => !pair.includes("refresh"))].join("; ");
        expectLogin(reportOf(await send("/page", { cookie })), "ann");
        if (library !== "supabase") return;
        expect(reportOf(reply).views.store.headers.cookie).toBe(fresh);
        expect(reply.headers["cache-control"]).toContain("no-store");
      });

      if (library === "clerk") {
        test("Clerk's own auth() works in a route", async () => {
          expect((await send("/clerk", { cookie: cookies.valid })).json()).toBe("ann");
          expect((await send("/clerk", { "x-login": "admin" })).json()).toBe(null);
        });
      }
    });

    describe("with Auth.js and next-intl", () => {
      const moved = app.useServer(
        () => {},
        (port) => [`AUTH_URL=${upstream.origin}`, ...start(port)],
      );
      let session;
      beforeAll(async () => {
        session = await authCookie(AUTH_SECRET);
      });

      const asGuest = (library, path, to = root) =>
        to.send(basePath + path, { headers: { ...ANN, "x-library": library } });
      const asAnn = (library, path, to = root, more = {}) =>
        to.send(basePath + path, {
          headers: { ...ANN, cookie: `${ANN.cookie}; ${session}`, "x-library": library, ...more },
        });

      function expectPage(reply) {
        const report = reportOf(reply);
        expectLogin(report, "ann");
        expect(report.views.searchParams.query).toEqual({ keep: "1" });
        expect(report.views.store.headers).toMatchObject({ "x-runs": "once" });
        return report.views.store.headers;
      }

      const OUTSIDE = ["outside", "outside-alone", ...(major < 16 ? [] : ["outside-generic"])];

      describe.each(["?keep=1", QUERY])("and the query %s", (query) => {
        test.each(["auth", "guard", "replaced", ...OUTSIDE])(
          "%s lets a user in",
          async (library) => {
            expectPage(await asAnn(library, `/page${query}`));
          },
        );

        test.each([
          ["intl", "/page", "en"],
          ["intl", "/de/page", "de"],
          ["both", "/page", "en"],
          ["both", "/de/page", "de"],
        ])("%s gives %s the result and the locale %s", async (library, path, locale) => {
          expect(expectPage(await asAnn(library, path + query))["x-next-intl-locale"]).toBe(locale);
        });
      });

      test.each([
        ["auth", 307],
        ["guard", 403],
        ["both", 403],
        ["outside", 403],
        // Auth.js ignores the `false` of its `authorized` callback when it wraps a function.
        ["outside-alone", 200],
      ])("%s answers a guest with %i", async (library, status) => {
        expect((await asGuest(library, `/page${QUERY}`)).status).toBe(status);
      });

      describe("under a custom server, with AUTH_URL on another origin", () => {
        const custom = app.useServer(
          () => {},
          () => [
            `AUTH_URL=${upstream.origin}`,
            `BASE_PATH=${basePath}`,
            "NODE_ENV=production",
            "node",
            "server.js",
          ],
        );

        test.each(["guard", "replaced"])("%s drops a parameter", async (library) => {
          expectPage(await asAnn(library, `/page${QUERY}`, custom));
        });

        test("the request that Next made is known as such, whatever its Host", async () => {
          expectPage(await asAnn("guard", `/page${QUERY}`, custom, { host: "shop.example" }));
        });

        test("Auth.js outside the rules is refused, since Next's own origin is unknown", async () => {
          expect((await asAnn("outside", `/page${QUERY}`, custom)).status).toBe(500);
          await expect.poll(custom.log).toContain("Put the rules first");
        });
      });

      describe.each(["http", "https"])("and AUTH_URL on another origin, behind %s", (scheme) => {
        test.each(["auth", "guard", "replaced", ...OUTSIDE])(
          "%s drops a parameter and sends nothing there",
          async (library) => {
            const calls = [];
            const record = (_response, { url }) => calls.push(url);
            upstream.calls.on("call", record);
            const reply = await asAnn(library, `/page${QUERY}`, moved, {
              "x-forwarded-proto": scheme,
            });
            upstream.calls.off("call", record);
            expect(calls).toEqual([]);
            expectPage(reply);
          },
        );
      });
    });

    test("a middleware may pass on what headers() gives it", async () => {
      const reply = await server.send(`/page${QUERY}`, { headers: { ...ANN, "x-mode": "store" } });
      expectResult(reportOf(reply), "ann");
    });

    // The root entry works only from Next.js 16.
    const entries = major >= 16 ? [{}, { "x-generic": "1" }] : [{}];
    test.each(["next", "rewrite"].flatMap((mode) => entries.map((entry) => [mode, entry])))(
      "the page that onReject runs with %s gets nothing that the rules guard, with %o",
      async (mode, entry) => {
        const headers = { ...FORGED, ...entry, "x-lenient": mode };
        const report = reportOf(await server.send(`/private${QUERY}`, { headers }));
        expectLogin(report, undefined);
        expectHidden(report.views);
      },
    );

    test("when a middleware throws, no error page sees a forged header", async () => {
      const reply = await watch(server, "/page", { headers: { ...FORGED, "x-mode": "throw" } });
      expect([reply.status, reply.headers["content-type"], reply.logged]).toEqual([
        500,
        "application/problem+json",
        [],
      ]);
      expect(server.log()).toContain("a middleware failed");
    });

    describe("if Next came to spell its overrides otherwise", () => {
      const respelt = app.useServer(
        () => {},
        (port) => ["RESPELT=1", ...start(port)],
      );

      test("rules without a middleware serve no page", async () => {
        expect((await respelt.send(`${basePath}/page`, { headers: FORGED })).status).toBe(500);
        await expect.poll(respelt.log).toContain("does not know this version of Next.js");
      });
    });

    test("with nothing to hide, the error is left to Next", async () => {
      const { status, logged } = await watch(server, "/page", { headers: { "x-harmless": "1" } });
      expect([status, logged.map(({ place }) => place)]).toEqual([
        500,
        expect.arrayContaining(["error"]),
      ]);
    });
  },
);
