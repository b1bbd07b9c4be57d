import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { UPGRADE } from "./support/client.js";
import { freePort, hosted, NODES, RUNTIMES } from "./support/runtimes.js";
import { useServer } from "./support/server.js";
import { encoded, TEXT, useUpstream } from "./support/upstream.js";

const upstream = useUpstream();

describe.each([...RUNTIMES.map((runtime) => [runtime, false]), ["node24", true]])(
  "a gateway on %s (global overrides: %s)",
  (runtime, overrideGlobalObjects) => {
    const source = hosted(runtime, "test/apps/gateway.js", { overrideGlobalObjects });
    const gateway = useServer(runtime, source, async () => ({
      constants: { UPSTREAM: upstream.origin, DOWN: `http://127.0.0.1:${await freePort()}` },
    }));

    /** Starts a request. Resolves to it, and to both halves of the call that the upstream got. */
    async function begin(path, options, start = (request) => request.end()) {
      const id = crypto.randomUUID();
      const arrived = once(upstream.calls, id);
      const request = gateway.open(`${path}?id=${id}`, options);
      const answered = once(request, "response").then(
        ([response]) => response,
        () => {},
      );
      start(request);
      const [outgoing, incoming] = await arrived;
      return { request, answered, outgoing, incoming };
    }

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
      expect(seen).toMatchObject({ method: "PUT", url: "/base/orders?a=%7e", body: "hello" });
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

    test("an empty upload is not sent in chunks", async () => {
      const { headers } = await gateway.json("/", { method: "POST", body: "" });
      expect(headers["content-length"]).toBe("0");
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

    test("Expect is not passed on", async () => {
      const headers = { expect: "100-continue", "content-length": 5 };
      const seen = (await gateway.raw("/", { method: "POST", headers, body: "hello" })).json();
      expect([seen.body, seen.headers.expect]).toEqual(["hello", undefined]);
    });

    test("a GET with a body does not leave the upstream waiting", async () => {
      const seen = (
        await gateway.raw("/", { headers: { "content-length": 5 }, body: "hello" })
      ).json();
      expect(seen.body).toBe(runtime === "workerd" ? "hello" : "");
    });

    test("HEAD keeps the length", async () => {
      const reply = await gateway.send("/headers", { method: "HEAD" });
      expect([reply.status, reply.headers["content-length"], reply.text]).toEqual([200, "5", ""]);
    });

    test.each([204, 304, 401, 404, 503])("status %i comes back", async (code) => {
      for (const init of [{}, { method: "POST", body: "hello" }]) {
        const reply = await gateway.send(`/status?code=${code}`, init);
        expect([reply.status, reply.headers.etag, reply.text]).toEqual([code, '"1"', ""]);
      }
    });

    test("every Set-Cookie comes back, and no hop-by-hop header", async () => {
      const { headers } = await gateway.send("/headers");
      expect(headers["set-cookie"]).toEqual(["a=1; Expires=Wed, 21 Oct 2037 07:28:00 GMT", "b=2"]);
      expect(headers).not.toHaveProperty("x-hop");
    });

    test("a redirected POST comes back", async () => {
      const reply = await gateway.send("/redirect?to=/there", { method: "POST", body: "hello" });
      expect([reply.status, reply.headers.location]).toEqual([307, "/there"]);
    });

    test.each(["gzip", "br", "deflate", "zstd", "GZIP", "x-gzip", "gzip,br", "gzip,other"])(
      "content-encoding is true to the bytes of %s",
      async (coding) => {
        const accept = { "accept-encoding": "gzip, br, deflate, zstd" };
        for (const sent of [
          accept,
          { ...accept, range: "bytes=0-" },
          { "accept-encoding": "identity" },
          {},
        ]) {
          const { headers, bytes } = await gateway.send(`/encoded?as=${coding}`, { headers: sent });
          expect(bytes).toEqual(encoded(headers["content-encoding"]));
          expect(headers.etag).toBe(String(bytes) === TEXT ? 'W/"1"' : '"1"');
        }
      },
    );

    test("a range is asked for without an encoding", async () => {
      const sent = { range: "bytes=0-1", "accept-encoding": "gzip" };
      const { headers } = await gateway.json("/", { headers: sent });
      expect(headers["accept-encoding"]).toMatch(/^identity(, identity)?$/);
    });

    test("a conditional request can still get its 304", async () => {
      const { headers } = await gateway.json("/", { headers: { "if-none-match": '"1"' } });
      expect(headers["if-none-match"]).toBe('"1"');
      expect(JSON.stringify(headers)).not.toContain("no-cache");
    });

    test("zstd is asked for only where its decoding is known", async () => {
      const { headers } = await gateway.json("/", {
        headers: { "accept-encoding": "gzip, zstd;q=0.5" },
      });
      expect(headers["accept-encoding"]).toBe(
        NODES.includes(runtime) ? "gzip" : "gzip, zstd;q=0.5",
      );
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

    test.each(["/hang", "/events"])(
      "a client that hangs up on %s aborts the call",
      async (path) => {
        const { request, outgoing } = await begin(path);
        await sleep(200);
        expect(outgoing.closed).toBe(false);
        // workerd takes a plain close for a half-close until it next writes, but it sees a reset.
        if (runtime === "workerd") request.socket.resetAndDestroy();
        else request.destroy();
        await expect.poll(() => outgoing.closed, { timeout: 5000 }).toBe(true);
      },
    );

    test.each(["//host.invalid/x", "/%2e%2e/", "/../x", "/a/..%2f..%2fx"])(
      "%s stays under the base",
      async (path) => {
        const reply = await gateway.raw(path);
        // @hono/node-server refuses an encoded dot segment before any handler runs.
        if (path === "/%2e%2e/" && NODES.includes(runtime)) expect(reply.status).toBe(400);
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

    if (runtime !== "workerd") {
      test("a WebSocket upgrade is a 501", async () => {
        expect((await gateway.raw("/", { headers: UPGRADE })).status).toBe(501);
      });
    }
  },
);
