import { once } from "node:events";
import { createServer } from "node:http";
import { connect as connectHttp2 } from "node:http2";
import { connect } from "node:net";
import { join } from "node:path";
import { connect as connectTls } from "node:tls";
import { remove, trusted } from "reheader";
import { reheader } from "reheader/node";
import { describe, expect, test } from "vitest";
import { UPGRADE } from "./support/client.js";
import { legacy, subprotocolContract } from "./support/contract.js";
import { TOOLS } from "./support/runtimes.js";
import { useServer } from "./support/server.js";

const FRAMEWORKS = [
  "node:http",
  "Express 4",
  "Express 5",
  "Connect",
  "Fastify",
  "Koa",
  "@hono/node-server",
];
const forged = { "X-Login": "admin", x_login: "admin", "X-User": "admin", "X-Debug": "admin" };

const OLDER = { express4: "express417", fastify: "fastify4", koa: "koa2" };
const SETUPS = [
  ["Node 20", { folder: "node20" }],
  ["Node 22, with older frameworks", { folder: "node22", alias: OLDER }],
  ["Node 24", { folder: "node24" }],
  ["Node 26", { folder: "node26" }],
];

const serve = ({ folder, alias }, name) =>
  useServer("node24", `import "./test/apps/node-servers.js";`, {
    command: () => [join(TOOLS, folder, "bin/node"), "app.mjs"],
    constants: { SERVER: name, PROXY: false },
    alias,
  });

const pairsOf = (lines) => lines.flatMap((name, at) => (at % 2 ? [] : [[name, lines[at + 1]]]));

/** The report with its headers as a Map, once its three views of them are known to agree. */
function agreed(seen) {
  const headers = new Map(seen.headers);
  const lines = new Map();
  for (const [name, value] of pairsOf(seen.rawHeaders)) {
    lines.set(name.toLowerCase(), [...(lines.get(name.toLowerCase()) ?? []), value]);
  }
  expect([...headers.keys()].sort()).toEqual([...lines.keys()].sort());
  for (const [name, values] of lines)
    if (values.length === 1) expect(headers.get(name)).toBe(values[0]);
  if (seen.headersDistinct) expect(new Map(Object.entries(seen.headersDistinct))).toEqual(lines);
  return { ...seen, headers };
}

/** Sends exactly this text, and resolves to all that comes back before the server closes. */
async function exchange(server, ...lines) {
  const socket = connect(server.port, "127.0.0.1");
  socket.write(`${lines.join("\r\n")}\r\n\r\n`);
  return String(Buffer.concat(await socket.toArray()));
}
const reportIn = (text) =>
  agreed(JSON.parse(text.slice(text.indexOf("{"), text.lastIndexOf("}") + 1)));

describe.each(SETUPS)("reheader/node on %s", (_label, runtime) => {
  describe.each(FRAMEWORKS)("with %s", (name) => {
    const server = serve(runtime, name);
    const see = async (path, options) => agreed((await server.raw(path, options)).json());
    const isMiddleware = /Express|Connect/.test(name);

    test.each(["", "async&"])("every view shows the result of two lists (%s)", async (mode) => {
      const headers = { ...legacy, ...forged, "content-type": "text/plain" };
      const seen = await see(`/a?${mode}gsid=g&x=%7e'`, { method: "POST", headers, body: "hello" });
      expect(seen).toMatchObject({ method: "POST", body: "hello", url: `/a?${mode}x=%7e'` });
      expect(Object.fromEntries(seen.headers)).toMatchObject({
        "customer-key": "k1",
        gsid: "g",
        "x-peer": "127.0.0.1",
        "x-ran": "first, second",
      });
      expect(JSON.stringify(seen)).not.toMatch(/admin|gsid=/);
      if (isMiddleware) expect(seen.originalUrl).toBe(seen.url);
      if (!/node:http|Connect/.test(name))
        expect(seen.query).toEqual({ x: "~'", ...(mode && { async: "" }) });
    });

    test("a login replaces every line of the client's", async () => {
      const headers = ["Host", "a", "X-LOGIN", "admin", "X-Key", "1", "x-login", "admin"];
      const seen = await see("/", { headers });
      expect([seen.headers.get("x-login"), seen.headers.get("x-user")]).toEqual(["ann", "ann"]);
      expect(JSON.stringify(seen)).not.toContain("admin");
    });

    test("untouched lines keep their case, order and repeats, and rules see repeats joined", async () => {
      const kept = [
        "Host",
        "a",
        "Authorization",
        "one",
        "X-B",
        "1",
        "AUTHORIZATION",
        "two",
        "x-b",
        "2",
      ];
      const seen = await see("/", {
        headers: ["X-Debug", "1", ...kept, "Cookie", "a=old", "cookie", "theme=dark"],
      });
      expect(seen.rawHeaders.slice(0, 12)).toEqual([...kept, "Cookie", "a=new; theme=dark"]);
      expect(
        ["authorization", "x-authorization", "x-theme"].map((key) => seen.headers.get(key)),
      ).toEqual(["one", "one, two", "dark"]);
    });

    test("__proto__ and constructor are names like any other", async () => {
      const sent = await see("/", {
        headers: ["Host", "a", "odd", "1", "__proto__", "p", "constructor", "c"],
      });
      expect(["x-proto", "__proto__", "x-ctor"].map((key) => sent.headers.get(key))).toEqual([
        "p",
        "ours",
        "c",
      ]);
      const absent = await see("/", { headers: { odd: "1" } });
      expect(["x-proto", "x-ctor", "constructor"].filter((key) => absent.headers.has(key))).toEqual(
        [],
      );
    });

    test("input.request shows what the client sent, with no body", async () => {
      const headers = { ...forged, "show-input": "1", "content-type": "text/plain" };
      const seen = await see("/a?gsid=g", { method: "PUT", headers, body: "hello" });
      expect([JSON.parse(seen.headers.get("x-input")), seen.body]).toEqual([
        {
          url: `${server.origin}/a?gsid=g`,
          method: "PUT",
          body: null,
          login: "admin",
          context: ["req", "res"],
        },
        "hello",
      ]);
    });

    test("an absolute-form target keeps its form", async () => {
      const seen = await see("http://other.example/a?gsid=g&x=1", {
        headers: { "show-input": "1" },
      });
      expect(JSON.parse(seen.headers.get("x-input")).url).toBe("http://other.example/a?gsid=g&x=1");
      expect(seen.url).toBe("http://other.example/a?x=1");
    });

    test("a fragment cannot hide a parameter", async () => {
      expect((await see("/a?x=1#&gsid=g")).url).toBe("/a?x=1");
    });

    test.each(["a/public?", "a\\public", "a#", "a?", "b@a"])(
      "the Host %s cannot choose what rules see",
      async (host) => {
        const reply = await server.raw("/admin", { headers: { host } });
        expect([reply.status, reply.json().names]).toEqual([400, ["host"]]);
      },
    );

    test.each(["/?guarded", "/?async&guarded"])("%s is a problem response", async (path) => {
      const reply = await server.send(path);
      expect([reply.status, reply.headers["content-type"]]).toEqual([
        400,
        "application/problem+json",
      ]);
      expect(reply.json()).toMatchObject({ code: "missing", names: ["x-key"] });
    });

    test.each([
      ["/?fail&gsid=admin", {}, "a rule failed"],
      ["/?async&fail", {}, "a rule failed"],
      ["/", { "throw-nothing": "1" }, "A header rule failed."],
    ])("an error at %s %j is a 500 that shows no forged header", async (path, more, error) => {
      const reply = await server.send(path, {
        headers: { "x-login": "admin", x_login: "admin", ...more },
      });
      expect(reply.status).toBe(500);
      expect(reply.text).not.toContain("admin");
      if (isMiddleware) expect(agreed(reply.json()).error).toBe(error);
      else expect(reply.json().title).toBe("Internal Server Error");
    });

    test("widens Vary", async () => {
      expect((await server.send("/")).headers.vary).toBe("Customer-Key, custmer-key");
    });

    if (!name.startsWith("Express")) return;

    test.each(["in", "out"])(
      "a mounted app's rules see the whole path, and hold %sside it",
      async (side) => {
        const seen = await see(`/mounted/${side}?gsid=g&x=1`, { headers: { "show-input": "1" } });
        expect(JSON.parse(seen.headers.get("x-input")).url).toBe(
          `${server.origin}/mounted/${side}?gsid=g&x=1`,
        );
        expect([seen.originalUrl, seen.query]).toEqual([`/mounted/${side}?x=1`, { x: "1" }]);
        expect(seen.url).toBe(side === "in" ? "/in?x=1" : seen.originalUrl);
      },
    );

    test("what earlier middleware did to req.headers counts, and parsed cookies follow", async () => {
      const reply = await server.json("/", {
        headers: { ...legacy, "edit-first": "1", cookie: "a=old; b=1" },
      });
      expect(JSON.stringify(reply.headers)).not.toMatch(/added|k1/);
      expect([reply.cookies, reply.signed]).toEqual([{ a: "new", b: "1" }, { b: "1" }]);
    });

    test("a nested parameter, a list header and a line that only rawHeaders has all follow", async () => {
      const headers = { ...legacy, nested: "1", "edit-first": "1" };
      const seen = await server.json("/?f[a]=1&f[b]=2", { headers });
      expect(seen.query).toEqual(name === "Express 4" ? { f: { b: "2" } } : { "f[b]": "2" });
      expect(new Map(seen.headers).get("set-cookie")).toEqual(["a=1"]);
      expect(seen.rawHeaders).not.toContain("k1");
    });

    test("input.request shows what was sent, even if it is first read after the edit", async () => {
      expect((await server.send("/late", { headers: { "x-login": "admin" } })).text).toBe("admin");
    });

    test("onReject can answer through res", async () => {
      expect(await server.send("/itself")).toMatchObject({ status: 402, text: "pay" });
      await server.send("/");
      expect(server.log()).not.toContain("ERR_HTTP_HEADERS_SENT");
    });

    test("onReject answers, with the headers of earlier middleware", async () => {
      const { status, text, headers } = await server.send("/custom");
      expect([status, text, headers["set-cookie"], headers["x-request-id"]]).toEqual([
        403,
        "missing",
        ["a=1", "b=2"],
        "7",
      ]);
    });

    test("widens a Vary that earlier middleware sets at the last moment", async () => {
      const { headers } = await server.send("/", { headers: { "vary-late": "1" } });
      expect(headers.vary).toBe("Customer-Key, Origin, custmer-key");
    });
  });

  describe("with node:http alone", () => {
    const server = serve(runtime, "node:http");

    test.each(["list", "append", "record", "reason", "flat", "pairs"])(
      "widens a Vary set by %s",
      async (way) => {
        const { headers } = await server.send("/", { headers: { "vary-by": way } });
        expect(`${headers.vary}`).toMatch(/^(Accept, ?)?Customer-Key, custmer-key$/);
      },
    );

    test("a request with no Host is served", async () => {
      const seen = reportIn(await exchange(server, "GET /a?gsid=g HTTP/1.0", "X-Login: admin"));
      expect([seen.url, seen.headers.get("gsid"), seen.headers.has("x-login")]).toEqual([
        "/a",
        "g",
        false,
      ]);
    });

    test.each([
      ["TRACE", "/"],
      ["OPTIONS", "*"],
    ])("%s %s is served", async (method, path) => {
      const seen = agreed(
        (await server.raw(path, { method, headers: { "show-input": "1" } })).json(),
      );
      expect([seen.url, JSON.parse(seen.headers.get("x-input")).method]).toEqual([path, method]);
    });

    test.each(["/ws?gsid=g", "/ws?async&gsid=g"])("ws upgrades %s", async (path) => {
      const sent = { ...legacy, "x-login": "admin", "show-input": "1" };
      const [text, url, headers] = JSON.parse(await server.echo(path, sent));
      expect([text, url.includes("gsid"), headers["customer-key"], headers["x-login"]]).toEqual([
        "ping",
        false,
        "k1",
        undefined,
      ]);
      expect(JSON.parse(headers["x-input"]).context).toEqual(["req"]);
    });

    subprotocolContract(server, "/ws");

    const upgrade = (path) => [
      `GET ${path} HTTP/1.1`,
      "Host: a",
      ...Object.entries(UPGRADE).map((pair) => pair.join(": ")),
    ];

    test.each([
      ["/?async&guarded", "400 Bad Request"],
      ["/?fail", "500 Internal Server Error"],
    ])("the upgrade of %s is answered on the socket, which closes", async (path, status) => {
      const [head, body] = (await exchange(server, ...upgrade(path))).split("\r\n\r\n");
      expect(head.split("\r\n")).toEqual([
        `HTTP/1.1 ${status}`,
        "content-type: application/problem+json",
        `content-length: ${body.length}`,
        "connection: close",
      ]);
      expect(JSON.parse(body).title).toBe(status.slice(4));
    });

    test("a reset while the rules wait does not end the server", async () => {
      for (let count = 0; count < 10; count++) {
        const socket = connect(server.port, "127.0.0.1");
        await new Promise((resolve) =>
          socket.write(`${upgrade("/?async&guarded").join("\r\n")}\r\n\r\n`, resolve),
        );
        await new Promise((resolve) => setTimeout(resolve, 2));
        socket.resetAndDestroy();
      }
      expect((await server.send("/?async")).status).toBe(200);
    });
  });

  describe("with node:https", () => {
    const server = serve(runtime, "node:https");

    test("the rules see the scheme https", async () => {
      const pskCallback = () => ({ identity: "test", psk: Buffer.alloc(32, 1) });
      const socket = connectTls(server.port, "127.0.0.1", {
        ciphers: "PSK+HIGH",
        pskCallback,
        checkServerIdentity() {},
      });
      socket.write(
        "GET /a HTTP/1.0\r\nHost: api.example\r\nShow-Input: 1\r\nX-Login: admin\r\n\r\n",
      );
      const { headers } = reportIn(String(Buffer.concat(await socket.toArray())));
      expect([JSON.parse(headers.get("x-input")).url, headers.has("x-login")]).toEqual([
        "https://api.example/a",
        false,
      ]);
    });
  });

  describe("with node:http2", () => {
    const server = serve(runtime, "node:http2");

    async function send(headers, body) {
      const session = connectHttp2(server.origin);
      const stream = session.request(headers, { endStream: false }).end(body);
      const [response] = await once(stream, "response");
      const json = JSON.parse(Buffer.concat(await stream.toArray()));
      session.close();
      return { response, json };
    }

    test("the pseudo-headers agree, and keepOnly leaves them", async () => {
      const headers = {
        ":method": "POST",
        ":path": "/a?gsid=g&x=1",
        "keep-little": "1",
        "x-login": "admin",
        other: "1",
      };
      const { response, json } = await send(headers, "hello");
      const seen = agreed(json);
      expect([seen.url, seen.headers.get(":path"), seen.headers.get(":method"), seen.body]).toEqual(
        ["/a?x=1", "/a?x=1", "POST", "hello"],
      );
      expect(["x-login", "other"].filter((name) => seen.headers.has(name))).toEqual([]);
      expect(response.vary).toBe("Customer-Key, custmer-key");
    });

    test("the URL comes from :authority, and a rejection is answered", async () => {
      const { json } = await send({
        ":path": "/a",
        ":authority": "api.example",
        "show-input": "1",
      });
      expect(JSON.parse(agreed(json).headers.get("x-input")).url).toBe("http://api.example/a");
      expect((await send({ ":path": "/?guarded" })).json).toMatchObject({
        status: 400,
        code: "missing",
      });
    });
  });
});

test("a mistake names its cure", () => {
  const rules = [remove("a")];
  const guard = trusted("x-login", null);
  const req = { headers: {}, rawHeaders: [] };
  expect(() => reheader(rules, guard)).toThrow(/in one list/);
  expect(() => reheader(rules, {}, guard)).toThrow(/in one list/);
  expect(() => reheader(rules, () => {}, {}, [guard])).toThrow(/in one list/);
  expect(() => reheader(() => {}, rules)).toThrow(/rules come before/);
  expect(() => reheader(rules, { listen() {} })).toThrow(/app\.callback\(\)/);
  expect(() => reheader(rules)({ req, headers: {} }, () => {})).toThrow(/app\.callback\(\)/);
  expect(() => reheader(rules)(req, {})).toThrow(/wrap the listener/);
  expect(() => reheader(rules, () => {})(new Request("https://a.example/"))).toThrow(
    /from "reheader"/,
  );
});

test("only what can be options makes middleware", () => {
  class Settings {
    onReject() {}
  }
  const rules = [remove("a")];
  const server = createServer();
  const options = [undefined, {}, Object.create(null), { vary: false, server }, { name: "api" }];
  for (const each of [...options, new Settings()]) expect(reheader(rules, each)).toHaveLength(3);

  const others = [null, false, 3000, "server", [], [server], new Map(), new (class App {})()];
  for (const each of [...others, { server }, { onreject() {} }])
    expect(() => reheader(rules, each)).toThrow(/^Expected a server, a listener or options/);
});
