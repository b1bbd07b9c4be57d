import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { UPGRADE } from "./support/client.js";
import { useGateway, using } from "./support/gateway.js";
import { NODES } from "./support/runtimes.js";
import { useUpstream } from "./support/upstream.js";
import { VERSIONS } from "./support/versions.js";

const upstream = useUpstream();

describe.each(VERSIONS)("a gateway on $name", (version) => {
  const { runtime } = version;
  const gateway = useGateway(upstream, version);
  const { begin } = gateway;
  // At this date workerd's URL parser rewrites escapes, and a GET loses its body.
  const isLegacy = version.date === "2021-11-01";

  test("strips the hop and sends the identity, whatever Connection names", async () => {
    const hop = {
      "x-hop": "1",
      te: "trailers",
      "proxy-authorization": "Basic x",
      "keep-alive": "timeout=1",
    };
    const headers = {
      ...hop,
      x_login: "admin",
      connection: 'close, X-Login, x-hop, "(bad',
      a: "1",
    };
    const seen = (
      await gateway.raw("/orders?a=%7e", { method: "PUT", headers, body: "hello" })
    ).json();
    const url = `/base/orders?a=${isLegacy ? "%7E" : "%7e"}`;
    expect(seen).toMatchObject({ method: "PUT", url, body: "hello" });
    expect(seen.headers).toMatchObject({
      "x-login": "ann",
      a: "1",
      "content-length": "5",
      host: new URL(upstream.origin).host,
    });
    for (const name of [...Object.keys(hop), "x_login"])
      expect(seen.headers).not.toHaveProperty(name);
  });

  test("a long upload keeps its known length", async () => {
    const seen = await gateway.json("/", { method: "POST", body: "x".repeat(3_000_000) });
    expect([seen.headers["content-length"], seen.body.length]).toEqual(["3000000", 3_000_000]);
  });

  test("uploads share a connection to the upstream", async () => {
    const sockets = new Set();
    upstream.calls.on("reuse", (_response, { socket }) => sockets.add(socket));
    for (let count = 0; count < 8; count++) {
      await gateway.send("/?id=reuse", { method: "POST", body: "hello" });
    }
    upstream.calls.removeAllListeners("reuse");
    expect(sockets.size).toBeLessThan(8);
  });

  test("an empty upload is not sent in chunks", async () => {
    const { headers } = await gateway.json("/", { method: "POST", body: "" });
    expect(headers["content-length"]).toBe("0");
  });

  test.each(["DELETE", "POST", "OPTIONS", "PUT"])("%s with no body has none", async (method) => {
    for (const options of [{}, { timeout: 20_000 }, { fetch: true }]) {
      const request = gateway.open("/", { method, headers: using(options) });
      for (const name of ["content-length", "transfer-encoding"]) request.removeHeader(name);
      const [response] = await once(request.end(), "response");
      const { headers } = JSON.parse(Buffer.concat(await response.toArray()));
      expect([headers["transfer-encoding"], headers["content-length"] ?? "0"]).toEqual([
        undefined,
        "0",
      ]);
    }
  });

  test("a chunked upload arrives before it has ended", async () => {
    const { request, incoming, outgoing, answered } = await begin(
      "/hang",
      { method: "POST" },
      (start) => start.write("first"),
    );
    const chunks = incoming[Symbol.asyncIterator]();
    expect(String((await chunks.next()).value)).toBe("first");
    request.end("second");
    expect(String((await chunks.next()).value)).toBe("second");
    outgoing.end();
    expect((await answered).statusCode).toBe(200);
  });

  test("so does one of more than 64 KiB", async () => {
    const init = { method: "POST", headers: { "content-length": 65_537 } };
    const { request, incoming, outgoing, answered } = await begin("/hang", init, (start) =>
      start.write(Buffer.alloc(65_536)),
    );
    request.end("!");
    expect(Buffer.concat(await incoming.toArray()).length).toBe(65_537);
    outgoing.end();
    expect((await answered).statusCode).toBe(200);
  });

  test("Expect is not passed on", async () => {
    const headers = { expect: "100-continue", "content-length": 5 };
    const seen = (await gateway.raw("/", { method: "POST", headers, body: "hello" })).json();
    expect([seen.body, seen.headers.expect]).toEqual(["hello", undefined]);
  });

  test("a GET with a body does not leave the upstream waiting", async () => {
    const seen = (
      await gateway.raw("/", { headers: { "content-length": 5 }, body: "hello" })
    ).json();
    expect(seen.body).toBe(runtime === "workerd" && !isLegacy ? "hello" : "");
  });

  test("HEAD keeps the length", async () => {
    const reply = await gateway.send("/headers", { method: "HEAD" });
    expect([reply.status, reply.headers["content-length"], reply.text]).toEqual([200, "5", ""]);
  });

  test.each([204, 304, 401, 404, 503])("status %i comes back", async (code) => {
    const post = { method: "POST", body: "hello" };
    for (const init of [{}, post, { ...post, headers: using({ fetch: true }) }]) {
      const reply = await gateway.send(`/status?code=${code}`, init);
      expect([reply.status, reply.headers.etag, reply.text]).toEqual([code, '"1"', ""]);
    }
  });

  test.each(["latin1", "utf8"])("a reason phrase in %s does not lose the answer", async (as) => {
    for (const text of ["404 Non trouvé", as === "utf8" ? "404 Не найдено" : "404 "]) {
      const reply = await gateway.send(`/line?${new URLSearchParams({ text, as })}`);
      expect([reply.status, reply.text]).toEqual([404, "no"]);
    }
  });

  test("every Set-Cookie comes back, and no hop-by-hop header", async () => {
    const { headers } = await gateway.send("/headers");
    expect(headers["set-cookie"]).toEqual(["a=1; Expires=Wed, 21 Oct 2037 07:28:00 GMT", "b=2"]);
    expect(headers).not.toHaveProperty("x-hop");
  });

  test("a redirected POST comes back", async () => {
    for (const code of [301, 302, 303, 307, 308]) {
      const init = { method: "POST", body: "hello" };
      const reply = await gateway.send(`/redirect?to=/there&code=${code}`, init);
      expect([reply.status, reply.headers.location]).toEqual([code, "/there"]);
    }
  });

  test("the upstream's Vary is widened", async () => {
    expect((await gateway.send("/encoded?as=identity")).headers.vary).toBe(
      "Customer-Key, custmer-key",
    );
  });

  test("events arrive piece by piece", async () => {
    const { answered, outgoing } = await begin("/events");
    const chunks = (await answered)[Symbol.asyncIterator]();
    expect(String((await chunks.next()).value)).toBe("data: 1\n\n");
    outgoing.end("data: 2\n\n");
    expect(String((await chunks.next()).value)).toBe("data: 2\n\n");
  });

  test("an upstream that is down or drops the call is a 502 that names no host", async () => {
    const reply = await gateway.send("/down", { method: "POST", body: "hello" });
    expect([reply.status, reply.json().title]).toEqual([502, "Bad Gateway"]);
    expect(reply.text).not.toContain("127.0.0.1");
    expect((await gateway.send("/drop")).status).toBe(502);
  });

  test("an upstream that dies mid-body does not look complete", async () => {
    const { answered, outgoing } = await begin("/events");
    const response = await answered;
    outgoing.destroy();
    await expect(response.toArray()).rejects.toThrow();
    expect((await gateway.send("/")).status).toBe(200);
  });

  test.each(["/hang", "/events"])("a client that hangs up on %s aborts the call", async (path) => {
    const { request, outgoing } = await begin(path);
    await sleep(200);
    expect(outgoing.closed).toBe(false);
    // workerd takes a plain close for a half-close until it next writes, but it sees a reset.
    if (runtime === "workerd") request.socket.resetAndDestroy();
    else request.destroy();
    await expect.poll(() => outgoing.closed, { timeout: 5000 }).toBe(true);
  });

  test.each(["//host.invalid/x", "/%2e%2e/", "/../x", "/a/..%2f..%2fx", "/..%5cx", "/.%2e/x"])(
    "%s stays under the base",
    async (path) => {
      const reply = await gateway.raw(path);
      // @hono/node-server refuses an encoded dot segment before any handler runs.
      if (path.includes("%2e") && NODES.includes(runtime)) expect(reply.status).toBe(400);
      else
        expect(new URL(decodeURIComponent(reply.json().url), "http://a").pathname).toMatch(
          /^\/base\//,
        );
    },
  );

  test("a rejection is its problem response", async () => {
    expect((await gateway.json("/guarded")).status).toBe(401);
  });

  test("TRACE is sent as TRACE or not at all", async () => {
    const seen = await gateway.json("/", { method: "TRACE" });
    expect(seen).toMatchObject(
      ["bun", "workerd"].includes(runtime) ? { method: "TRACE" } : { status: 501 },
    );
  });

  test("Max-Forwards is counted down for OPTIONS, and left alone for GET", async () => {
    const sent = async (method, left) =>
      (await gateway.json("/", { method, headers: { "max-forwards": left } })).headers[
        "max-forwards"
      ];
    expect(await sent("OPTIONS", "1")).toBe("0");
    expect(await sent("OPTIONS", "010")).toBe("9");
    expect(await sent("OPTIONS", "9".repeat(30))).toBe("2147483647");
    expect(await sent("OPTIONS", "-1")).toBe("-1");
    expect(await sent("GET", "0")).toBe("0");
  });

  test("with Max-Forwards at 0 the gateway answers, and reflects no credential", async () => {
    const headers = { "max-forwards": "0", via: "1.1 edge", cookie: "sid=1", "x-api-key": "k" };
    expect((await gateway.send("/down", { method: "OPTIONS", headers })).status).toBe(204);
    expect((await gateway.send("/guarded", { method: "OPTIONS", headers })).status).toBe(401);
    const trace = await gateway.send("/down", { method: "TRACE", headers });
    expect([trace.status, trace.headers["content-type"]]).toEqual([200, "message/http"]);
    expect(trace.text).toBe(
      `TRACE /down HTTP/1.1\r\nhost: 127.0.0.1:${gateway.port}\r\nmax-forwards: 0\r\nvia: 1.1 edge\r\n\r\n`,
    );
  });

  if (runtime !== "workerd") {
    test("a WebSocket upgrade is a 501", async () => {
      expect((await gateway.raw("/", { headers: UPGRADE })).status).toBe(501);
    });
  }
});
