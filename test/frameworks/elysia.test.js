import { once } from "node:events";
import { beforeAll, describe, expect, test } from "vitest";
import { UPGRADE } from "../support/client.js";
import { useApp } from "./support/app.js";
import {
  ANN,
  expectResult,
  FORGED,
  frameworkContract,
  postForm,
  QUERY,
  reportOf,
} from "./support/contract.js";
import { checkDevServer, checkTypes } from "./support/example.js";

const app = useApp("elysia");

checkTypes(app, { types: ["bun"] });
checkDevServer(app, () => ["bun", "--watch", "app.js"]);

describe("the production build", () => {
  const server = app.useServer(
    () => {
      app.lay("elysia", "shared");
      return app.run(["bun", "run", "build"]);
    },
    () => ["NODE_ENV=production", "bun", "dist/app.js"],
  );

  frameworkContract(server, {
    onReject: true,
    attaches: (query, headers) => server.send(`/page${query}`, { headers }),
    submit: (query, headers) => postForm(server, `/action${query}`, headers),
    afterThrow: ["error"],
    prerendered: null,
  });

  test.each(["/early", "/part/page", "/group/7", "/mounted/page"])(
    "%s shows the result of one run",
    async (path) => {
      expectResult(reportOf(await server.send(path + QUERY, { headers: ANN })), "ann");
    },
  );

  test("a route keeps its parameters", async () => {
    expect(reportOf(await server.send(`/group/7${QUERY}`, { headers: ANN })).id).toBe("7");
  });

  test("a route with a fixed answer is checked, and a rejection has earlier hooks' headers", async () => {
    const { status, headers } = await server.send("/fixed");
    expect([status, headers["x-outer"]]).toEqual([400, "1"]);
    expect((await server.send("/fixed", { headers: FORGED })).text).toBe("Fixed.");
  });

  test("a WebSocket works, and shows the result", async () => {
    const report = reportOf({ text: await server.echo(`/socket${QUERY}`, ANN) });
    expect(report).toMatchObject({ body: "ping", address: "127.0.0.1" });
    expectResult(report, "ann");
  });

  test("a WebSocket is refused with the problem response", async () => {
    expect((await server.raw("/socket", { headers: UPGRADE })).json().code).toBe("missing");
  });

  test("an upgrade names no subprotocol that a rule removed", async () => {
    const headers = { ...ANN, ...UPGRADE, "sec-websocket-protocol": "secret" };
    const [response, socket] = await once(server.open("/socket", { headers }).end(), "upgrade");
    socket.destroy();
    expect([response.statusCode, response.headers["sec-websocket-protocol"]]).toEqual([
      101,
      undefined,
    ]);
  });
});

/** What an app answers to a forged login, once it has loaded the plugin through `import()`. */
async function lazily(project, ...words) {
  project.lay("elysia");
  return JSON.parse(await project.run(["bun", "lazy.js", ...words]));
}

describe("through import()", () => {
  test.each(["plugin", "function", "app"])("the rules of a lazy %s apply", async (form) => {
    expect(await lazily(app, form)).toEqual(["nobody", "nobody", "Fixed."]);
  });

  test("a lazy plugin without aot refuses every request", async () => {
    expect(await lazily(app, "plugin", "dynamic")).toEqual([500, 500, 500]);
  });
});

describe.each(["1.2.25", "1.3.21", "1.4.29"])(
  "Elysia %s, where a fixed answer skips every hook",
  (version) => {
    const old = useApp("elysia", [`elysia@${version}`]);

    test.each([
      "app.use(plugin)",
      "app.use(new Elysia().use(plugin))",
      'app.group("/a", (group) => group.use(plugin))',
    ])("is refused at %s", async (use) => {
      const script = `import { Elysia } from "elysia"; import { reheader } from "reheader/elysia";
      const [app, plugin] = [new Elysia(), reheader([])];
      try { ${use}; } catch (error) { console.log(String(error)); }`;
      expect(await old.run(["bun", "-e", script])).toMatch(
        /^TypeError: .*Elysia 1\.4\.32 or later/,
      );
    });

    test.each(["plugin", "function"])("refuses every request after a lazy %s", async (form) => {
      expect(await lazily(old, form)).toEqual([500, 500, 500]);
    });

    test("ends the process after a lazy app, which has no way to its parent", async () => {
      await expect(lazily(old, "app")).rejects.toThrow(/Elysia 1\.4\.32 or later/);
    });
  },
);

describe.each(["bun", "node"])("app.handle on %s", (runtime) => {
  let answers;
  beforeAll(async () => {
    app.lay("elysia");
    answers = JSON.parse(await app.run([runtime, "handle.js"]));
  });

  test.each([
    ["plain", /^200 nobody$/],
    ["precompiled", /^200 nobody$/],
    ["unread", /^200 hello$/],
    ["read", /^200 nobody$/],
    ["varied", /^200 a, c, (b, d|d, b)$/],
    ["dynamic", /^TypeError: .*needs aot/],
    ["nestedInDynamic", /^500 .*needs aot/],
    ["wrappedDynamic", /^200 nobody$/],
    ["throws", /^500 a callback failed$/],
    ["asHook", /write app\.use\(reheader/],
  ])("the app %s answers %s", (name, answer) => {
    expect(answers[name]).toMatch(answer);
  });
});
