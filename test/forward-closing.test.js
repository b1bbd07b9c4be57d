// Upstreams that do not keep a connection alive, and end it well or badly.
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:net";
import { gzipSync } from "node:zlib";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { useGateway, using } from "./support/gateway.js";
import { VERSIONS } from "./support/versions.js";

/** Around the point at which the gateway pauses its upstream, and far beyond it. */
const SIZES = [1000, 70_000, 135_000, 190_000, 260_000, 1_000_000];
const BYTES = randomBytes(Math.max(...SIZES));
const CLOSING = "HTTP/1.1 200 OK\r\nconnection: close\r\n";
const CHUNKED = `${CLOSING}transfer-encoding: chunked\r\n\r\n`;
const chunk = (body) => [`${body.length.toString(16)}\r\n`, body, "\r\n"];

/** What the upstream writes before it closes. */
const WHOLE = {
  unframed: (body) => ["HTTP/1.0 200 OK\r\n\r\n", body],
  zipped: (body) => ["HTTP/1.0 200 OK\r\ncontent-encoding: gzip\r\n\r\n", gzipSync(body)],
  counted: (body) => [`${CLOSING}content-length: ${body.length}\r\n\r\n`, body],
  chunked: (body) => [CHUNKED, ...chunk(body), "0\r\n\r\n"],
};
const CUT = {
  short: (body) => [`${CLOSING}content-length: ${body.length * 2}\r\n\r\n`, body],
  unfinished: (body) => [CHUNKED, ...chunk(body)],
};
const MALFORMED = [
  "",
  "not HTTP\r\n\r\n",
  "HTTP/1.1 200 OK\r\ncontent-le",
  "HTTP/1.1 099 Low\r\n\r\n",
  "HTTP/1.1 000 None\r\nconnection: close\r\n\r\n",
  "HTTP/1.1 103 Early Hints\r\nconnection: close\r\n\r\n",
  "HTTP/1.1 200 OK\r\ncontent-length: 1\r\ncontent-length: 2\r\n\r\nab",
  `${CHUNKED}zz\r\n`,
];

const upstream = { busy: new Set() };
const server = createServer((socket) => {
  socket.on("error", () => {}).on("close", () => upstream.busy.delete(socket));
  socket.once("data", (head) => {
    upstream.busy.add(socket);
    const [, name, number, end] = /\/base\/(\w+)\/(\d+)\/(\w+)/.exec(head);
    const parts = (WHOLE[name] ?? CUT[name])?.(BYTES.subarray(0, number)) ?? [MALFORMED[number]];
    socket.write(Buffer.concat(parts.map((part) => Buffer.from(part))), () => {
      if (end === "close") socket.end();
      else setTimeout(() => socket.destroyed || socket.resetAndDestroy(), 30);
    });
  });
});
beforeAll(async () => {
  await once(server.listen(0, "127.0.0.1"), "listening");
  upstream.origin = `http://127.0.0.1:${server.address().port}`;
});
afterAll(() => void server.close());

describe.each(VERSIONS)("a gateway on $name", (version) => {
  const gateway = useGateway(upstream, version);

  /** What a client makes of each size. The handler waits, so that the body is held back. */
  function outcomes(name, end, options, sizes = SIZES) {
    const headers = { ...using(options), "x-handling": "wait", "accept-encoding": "gzip" };
    const outcome = (size) =>
      gateway.raw(`/${name}/${size}/${end}`, { headers }).then(
        ({ status, bytes }) =>
          status >= 500 ? "failed" : bytes.equals(BYTES.subarray(0, size)) ? "whole" : "wrong",
        () => "failed",
      );
    return Promise.all(sizes.map(outcome));
  }
  const expectAlive = async () => expect((await gateway.raw("/guarded")).status).toBe(401);

  describe.each([{}, { fetch: true }])("with %o", (options) => {
    test.each(Object.keys(WHOLE))("a body that is %s arrives whole", async (name) => {
      expect(await outcomes(name, "close", options)).toEqual(SIZES.map(() => "whole"));
    });

    test.each(Object.keys(CUT).flatMap((name) => ["close", "reset"].map((end) => [name, end])))(
      "a body that is %s at a %s fails",
      async (name, end) => {
        expect(await outcomes(name, end, options)).toEqual(SIZES.map(() => "failed"));
        await expectAlive();
      },
    );

    test("a reset of an unframed body does not end the process", async () => {
      // Only a length or chunks can tell that a body was cut short, so any outcome is right.
      await outcomes("unframed", "reset", options);
      await expectAlive();
    });

    test("a malformed answer fails", async () => {
      const numbers = [...MALFORMED.keys()];
      expect(await outcomes("malformed", "close", options, numbers)).toEqual(
        numbers.map(() => "failed"),
      );
      await expectAlive();
    });
  });
});
