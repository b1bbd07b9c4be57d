// Answers that a handler drops, or of which it keeps only the body.
import { randomBytes } from "node:crypto";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { useGateway, using } from "./support/gateway.js";
import { useUpstream } from "./support/upstream.js";
import { VERSIONS } from "./support/versions.js";

const upstream = useUpstream();
const START = Buffer.alloc(300_000);
const OPTIONS = [{}, { timeout: 20_000 }, { fetch: true }, { decode: false }];

describe.each(VERSIONS)("a gateway on $name", (version) => {
  const gateway = useGateway(upstream, version);

  /** Starts a call whose answer never ends. The handler treats that as `handling` says. */
  async function begin(handling, options, answerHeaders = {}, start = START) {
    const headers = { ...using(options), "x-handling": handling, "accept-encoding": "gzip" };
    const call = await gateway.begin("/hang", { headers });
    call.outgoing.writeHead(200, answerHeaders).write(start);
    return call;
  }

  async function expectFreed({ answered, outgoing }) {
    expect((await answered).resume().statusCode).toBe(204);
    const isClosed = () => gateway.send("/collect").then(() => outgoing.closed);
    await expect.poll(isClosed, { timeout: 10_000 }).toBe(true);
  }

  test.each(OPTIONS)("a dropped answer frees its connection, with %o", async (options) => {
    await expectFreed(await begin("drop", options));
  });

  test("so does one that has stalled, and one that would be decoded", async () => {
    await expectFreed(await begin("drop", {}, {}, "a"));
    const gzip = { "content-encoding": "gzip" };
    await expectFreed(await begin("drop", {}, gzip, gzipSync(randomBytes(300_000))));
  });

  // Bun's own `fetch` holds on to such a call, as the reference says.
  if (version.runtime !== "bun") {
    test.each([{}, { fetch: true }])("so does one read in part, with %o", async (options) => {
      await expectFreed(await begin("peek", options));
    });
  }

  test.each(OPTIONS)("a body outlives its Response, with %o", async (options) => {
    const { answered, outgoing } = await begin("keep the body", options);
    const response = await answered;
    await gateway.send("/collect");
    outgoing.end("!");
    expect(Buffer.concat(await response.toArray()).length).toBe(START.length + 1);
  });
});
