// The options of `forward` on the wire. test/suite/forward.js has their finer points.
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { useGateway, using } from "./support/gateway.js";
import { useUpstream } from "./support/upstream.js";
import { VERSIONS } from "./support/versions.js";

const upstream = useUpstream();

describe.each(VERSIONS)("a gateway on $name", (version) => {
  const gateway = useGateway(upstream, version);
  const { begin } = gateway;

  test("stripPrefix mounts the service", async () => {
    const headers = using({ stripPrefix: "/api" });
    expect((await gateway.json("/api/users?a=1", { headers })).url).toBe("/base/users?a=1");
    expect((await gateway.json("/api", { headers })).url).toBe("/base");
    expect((await gateway.send("/apix", { headers })).status).toBe(404);
    expect((await gateway.raw("/api/../users", { headers })).status).toBe(404);
  });

  test("relocate maps a redirect and each cookie", async () => {
    const query = new URLSearchParams([
      ["location", `${upstream.origin}/base/login?next=%2f`],
      ["set-cookie", "a=1; Domain=127.0.0.1; Path=/base; Expires=Wed, 21 Oct 2037 07:28:00 GMT"],
      ["set-cookie", "b=2; Path=/other"],
    ]);
    const { headers } = await gateway.raw(`/api/with?${query}`, {
      headers: { host: "shop.example", ...using({ stripPrefix: "/api", relocate: true }) },
    });
    expect(headers.location).toBe("http://shop.example/api/login?next=%2f");
    expect(headers["set-cookie"]).toEqual([
      "a=1; Path=/api; Expires=Wed, 21 Oct 2037 07:28:00 GMT",
      "b=2; Path=/other",
    ]);
  });

  test("onError gets the cause and the input, and its response is sent", async () => {
    const down = await gateway.send("/down", { headers: using({ onError: true }) });
    expect([down.status, down.text]).toEqual([503, expect.stringMatching(/Error for ann$/)]);
    const late = await gateway.send("/hang", { headers: using({ onError: true, timeout: 20 }) });
    expect([late.status, late.text]).toEqual([503, "TimeoutError for ann"]);
  });

  describe("timeout", () => {
    const TIMEOUT = 250;
    const headers = using({ timeout: TIMEOUT });
    const patient = using({ timeout: 20_000 });

    test.each([
      ["GET", undefined],
      ["POST", ""],
      ["POST", "hello"],
    ])("a late answer to %s %j is a 504, and the call is aborted", async (method, body) => {
      const { answered, outgoing, incoming } = await begin(
        "/hang",
        { method, headers },
        (request) => request.end(body),
      );
      incoming.resume();
      const response = await answered;
      const { title } = JSON.parse(Buffer.concat(await response.toArray()));
      expect([response.statusCode, title]).toEqual([504, "Gateway Timeout"]);
      await expect.poll(() => outgoing.closed, { timeout: 5000 }).toBe(true);
    });

    test("it starts only when the upload has ended", async () => {
      const { request, answered, incoming } = await begin(
        "/hang",
        { method: "POST", headers },
        (start) => start.write("first"),
      );
      const received = incoming.toArray();
      expect(await Promise.race([answered, sleep(2 * TIMEOUT, "waiting")])).toBe("waiting");
      request.end("second");
      expect(String(Buffer.concat(await received))).toBe("firstsecond");
      expect((await answered).statusCode).toBe(504);
    });

    test("it never cuts a body that is streaming", async () => {
      const { answered, outgoing } = await begin("/events", { headers });
      const received = (await answered).toArray();
      await sleep(2 * TIMEOUT);
      outgoing.end("data: 2\n\n");
      expect(String(Buffer.concat(await received))).toBe("data: 1\n\ndata: 2\n\n");
    });

    test.each([5, 3_000_000])("an upload of %i bytes arrives whole", async (size) => {
      const init = { method: "PUT", headers: patient, body: "x".repeat(size) };
      const { headers: seen, body } = await gateway.json("/", init);
      const isChunked = version.runtime === "deno" && size > 2 ** 20;
      expect([body.length, seen["content-length"]]).toEqual([
        size,
        isChunked ? undefined : `${size}`,
      ]);
    });

    test("a redirect still comes back, and an upstream that is down is still a 502", async () => {
      const init = { method: "POST", headers: patient, body: "hello" };
      expect((await gateway.send("/redirect?to=/there", init)).status).toBe(307);
      expect((await gateway.send("/down", init)).status).toBe(502);
    });

    test("an upload that the client breaks off does not look complete", async () => {
      const { request, incoming } = await begin(
        "/hang",
        { method: "POST", headers: patient },
        (start) => start.write("first"),
      );
      const received = incoming.toArray();
      request.socket.resetAndDestroy();
      await expect(received).rejects.toThrow();
      expect((await gateway.send("/")).status).toBe(200);
    });

    test.each(["/hang", "/events"])(
      "a client that hangs up on %s aborts the call",
      async (path) => {
        const { request, outgoing } = await begin(path, { headers: patient });
        await sleep(100);
        request.socket.resetAndDestroy();
        await expect.poll(() => outgoing.closed, { timeout: 5000 }).toBe(true);
      },
    );
  });
});
