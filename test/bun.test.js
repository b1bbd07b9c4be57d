import { connect } from "node:net";
import { describe, expect, test } from "vitest";
import { adapterContract, legacy, subprotocolContract } from "./support/contract.js";
import { releasesOf } from "./support/runtimes.js";
import { useServer } from "./support/server.js";
import { useUpstream } from "./support/upstream.js";

const APP = `import { options } from "./test/apps/bun.js";`;
const SERVED = `${APP} globalThis.outer = Bun.serve(options);`;
const upstream = useUpstream();
const headers = legacy;

describe.each(releasesOf("bun"))("on $name", ({ name: version, options: launch }) => {
  const useBun = (source) => useServer("bun", source, launch);
  const isOld = version === "Bun 1.2";

  describe("Bun.serve", () => {
    const server = useBun(SERVED);
    adapterContract(server, "bun", { upstream, version });

    test("keeps requestIP, this and the server's identity on a copy", async () => {
      expect(await server.json("/")).toMatchObject({
        peer: "127.0.0.1",
        sameServer: true,
        copied: true,
      });
    });

    test.each(["/ws", "/ws?async", "/ws?gsid=g", "/outer"])("upgrades %s", async (path) => {
      expect(await server.echo(path, headers)).toBe("ping k1");
    });

    subprotocolContract(server, "/ws", version);
    subprotocolContract(server, "/ws/lobby", version);

    test("upgrades in a route", async () => {
      expect(await server.echo("/ws/lobby", headers)).toBe("ping lobby");
    });

    test("timeout closes the connection", async () => {
      await expect(server.send("/timeout")).rejects.toThrow(/closed/);
    });

    test.each([
      ["/users/7", { id: "7", cloned: "7" }],
      ["/users/7?async&gsid=g", { id: "7" }],
      ["/methods/7", { id: "7" }],
      ["/files/a/b", {}],
      ["/off", { peer: "127.0.0.1" }],
      ["/nested/7", { id: "7", headers: { "customer-key": "k1, inner" } }],
    ])("runs the rules for the route %s", async (path, expected) => {
      const seen = await server.json(path, { headers });
      expect(seen).toMatchObject({ headers: { "customer-key": "k1" }, ...expected });
    });

    test("serves HTTP/1.0 with no Host", async () => {
      const socket = connect(server.port, "127.0.0.1");
      socket.write("GET /users/7?gsid=g HTTP/1.0\r\n\r\n");
      expect(String(Buffer.concat(await socket.toArray()))).toMatch(/ 200 .*"gsid":"g"/s);
    });

    test("static routes run no rules", async () => {
      expect((await server.send("/static?guarded")).text).toBe("static");
      expect((await server.send("/methods/7?guarded", { method: "POST" })).text).toBe(
        "static method",
      );
      expect((await server.send("/file?guarded")).text).toContain("Workerd");
      // On Bun 1.2 the app has no such route, so the rules answer.
      const folder = await server.send("/folder/app.capnp?guarded");
      expect(folder.text).toContain(isOld ? "missing" : "Workerd");
      expect((await server.send("/page?guarded")).text).toContain("<title>page</title>");
    });

    test.each([
      ["/cookies", "old", "new"],
      ["/cookies?async", "old", "new"],
      ["/cookies", "same", "same"],
    ])("%s reads %s as %s, and sends what is set", async (path, sent, sid) => {
      const reply = await server.send(path, { headers: { cookie: `sid=${sent}; gone=1` } });
      expect(reply.json()).toEqual({ read: { sid, gone: "1" }, after: { sid, seen: "1" } });
      expect(reply.headers["set-cookie"].map((line) => line.split(";")[0])).toEqual([
        "seen=1",
        "gone=",
      ]);
    });

    test("the URL and headers outlive the response", async () => {
      await server.send("/late", { headers });
      await expect
        .poll(async () => (await server.json("/late")).slice(0, 2))
        .toEqual([`${server.origin}/late`, "k1"]);
    });
  });

  describe("server.reload", () => {
    const server = useBun(SERVED);

    test("keeps the rules, unless the new options bring their own", async () => {
      await server.send("/reload");
      expect(await server.json("/", { headers })).toMatchObject({
        reloaded: true,
        headers: { "customer-key": "k1" },
      });
      await server.send("/again");
      const seen = await server.json("/", { headers });
      expect([seen.headers["x-new"], seen.headers["customer-key"]]).toEqual(["1", undefined]);
    });
  });

  describe("server.reload with a handler that has the same rules", () => {
    const server =
      useBun(`import { append } from "reheader"; import { reheader } from "reheader/bun";
    const rules = [append("a", "1")];
    function fetch(request, server) {
      server.reload({ fetch: reheader(rules, fetch) });
      return new Response(request.headers.get("a"));
    }
    Bun.serve(reheader(rules, { port: PORT, hostname: "127.0.0.1", fetch }));`);

    test("runs them once", async () => {
      expect([(await server.send("/")).text, (await server.send("/")).text]).toEqual(["1", "1"]);
    });
  });

  describe.each([
    ["plain options", "{ fetch }", "guard, other"],
    ["plain routes", `{ routes: { "/": fetch } }`, "guard, other"],
    ["the inner list", "reheader(other, { fetch })", "guard, other"],
    ["the outer list", "reheader(guard, { fetch })", "guard, other"],
    ["one handler with the outer list", "{ fetch: reheader(guard, fetch) }", "guard, other"],
    ["both lists", "reheader(guard, reheader(other, { fetch }))", "guard, other"],
    ["one new list", "reheader(third, { fetch })", "guard, other, third"],
    ["as many lists as before", "reheader(guard, reheader(third, { fetch }))", "guard, third"],
  ])("server.reload of a server with two lists, given %s", (_label, options, expected) => {
    const server =
      useBun(`import { append, required, trusted } from "reheader"; import { reheader } from "reheader/bun";
    const guard = [trusted("x-login", null), required("key"), append("ran", "guard")];
    const [other, third] = [[append("ran", "other")], [append("ran", "third")]];
    const fetch = ({ headers }) => Response.json([headers.get("ran"), headers.get("x-login")]);
    let reloads = 0;
    function onReject() {
      server.reload(reloads++ === 0 ? ${options} : { fetch, routes: {} });
    }
    const address = { port: PORT, hostname: "127.0.0.1" };
    const server = Bun.serve(reheader(guard, reheader(other, { ...address, fetch }), { onReject }));`);

    test("runs each list once, though the inner one had seen no request", async () => {
      for (let round = 0; round < 2; round++) {
        expect((await server.send("/")).status).toBe(400);
        const headers = { key: "1", "x-login": "admin" };
        expect(await server.json("/", { headers })).toEqual([expected, null]);
      }
    });
  });

  describe("several reloads", () => {
    const server =
      useBun(`import { append } from "reheader"; import { reheader } from "reheader/bun";
    const show = ({ headers }) => new Response(headers.get("ran"));
    const steps = [{}, { fetch }, reheader([append("ran", "new")], { routes: { "/new": show } }), { fetch }];
    function fetch(request, server) {
      server.reload(steps.shift() ?? { fetch });
      return show(request);
    }
    Bun.serve(reheader([append("ran", "old")], { port: PORT, hostname: "127.0.0.1", fetch }));`);

    test("keep the rules through one with no handler, and do not bring replaced ones back", async () => {
      const seen = [];
      for (let count = 0; count < 5; count++) {
        const { status, text } = await server.send("/");
        seen.push(status === 200 ? text : status);
      }
      // Bun 1.2 refuses a reload with no handler.
      expect(seen).toEqual([isOld ? 500 : "old", "old", "old", "old", "new"]);
    });
  });

  describe("a subprotocol that the client did not offer, or that the handler names", () => {
    const server = useBun(`import { set } from "reheader"; import { reheader } from "reheader/bun";
    const fetch = (request, server) =>
      void server.upgrade(request, request.url.endsWith("/named") ? { headers: { "Sec-WebSocket-Protocol": "a" } } : undefined);
    Bun.serve(reheader([set("sec-websocket-protocol", "added, b")], { port: PORT, hostname: "127.0.0.1", fetch, websocket: { message() {} } }));`);

    test.each([
      ["/", "b"],
      // Bun 1.2 sends a subprotocol from the options twice, with or without the adapter.
      ["/named", isOld ? "a, a" : "a"],
    ])("%s accepts %s", async (path, accepted) => {
      expect(await server.subprotocol(path, "a, b")).toBe(accepted);
    });
  });

  describe("originalRequest after an upgrade", () => {
    const server = useBun(
      `import { originalRequest, set } from "reheader"; import { reheader } from "reheader/bun";
    let offered;
    function fetch(request, server) {
      if (!server.upgrade(request)) return new Response(offered);
      offered = originalRequest(request).headers.get("sec-websocket-protocol");
    }
    Bun.serve(reheader([set("sec-websocket-protocol", "b")], { port: PORT, hostname: "127.0.0.1", fetch, websocket: { message() {} } }));`,
    );

    test("still shows every subprotocol that the client offered", async () => {
      expect(await server.subprotocol("/", "a, b")).toBe("b");
      expect((await server.send("/")).text).toBe("a, b");
    });
  });

  describe("a route with a handler for each method", () => {
    const methods = ["GET", "POST", "PUT", "DELETE", "PATCH", "HEAD", "OPTIONS", "TRACE"];
    const server =
      useBun(`import { trusted } from "reheader"; import { reheader } from "reheader/bun";
    const show = ({ headers }) => new Response(null, { headers: { login: headers.get("x-login") } });
    const route = Object.fromEntries(${JSON.stringify(methods)}.map((method) => [method, show]));
    Bun.serve(reheader([trusted("x-login", "ann")], { port: PORT, hostname: "127.0.0.1", routes: { "/": route } }));`);

    test.each(methods)("runs the rules for %s", async (method) => {
      const reply = await server.send("/", { method, headers: { "x-login": "admin" } });
      expect(reply.headers.login).toBe("ann");
    });
  });

  describe("a route for a method that Bun does not serve yet, own or inherited", () => {
    const server =
      useBun(`import { trusted } from "reheader"; import { reheader } from "reheader/bun";
    const show = ({ headers }) => new Response(headers.get("x-login"));
    const route = Object.assign(Object.create({ SEARCH: show }), { QUERY: show });
    const { routes } = reheader([trusted("x-login", "ann")], { routes: { "/": route } });
    const fetch = (request, server) => routes["/"][request.url.split("/")[3]](request, server);
    Bun.serve({ port: PORT, hostname: "127.0.0.1", fetch });`);

    test.each(["QUERY", "SEARCH"])("has the rules in front of %s", async (method) => {
      const reply = await server.send(`/${method}`, { headers: { "x-login": "admin" } });
      expect(reply.text).toBe("ann");
    });
  });

  describe("export default", () => {
    const server = useBun(`${APP} export default options;`);

    test("serves routes, fetch and WebSockets", async () => {
      expect((await server.json("/users/7", { headers })).headers["customer-key"]).toBe("k1");
      expect((await server.json("/")).peer).toBe("127.0.0.1");
      expect(await server.echo("/ws", headers)).toBe("ping k1");
    });
  });

  describe("export default of a Hono app", () => {
    const server = useBun(`import { Hono } from "hono"; import { getConnInfo } from "hono/bun";
    import { reheader } from "reheader/bun"; import { mirror, rules } from "./test/apps/common.js";
    const app = new Hono().all("*", (c) => mirror(c.req.raw, { peer: getConnInfo(c).remote.address }));
    export default reheader(rules, Object.assign(app, { port: PORT, hostname: "127.0.0.1" }));`);

    test("runs the rules", async () => {
      expect(await server.json("/", { headers })).toMatchObject({
        peer: "127.0.0.1",
        headers: { "customer-key": "k1" },
      });
    });
  });
});
