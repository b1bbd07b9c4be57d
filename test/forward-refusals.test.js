// Answers that an upstream gives before it has read the upload.
import { once } from "node:events";
import { createServer } from "node:net";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { useGateway, using } from "./support/gateway.js";
import { NODES } from "./support/runtimes.js";
import { VERSIONS } from "./support/versions.js";

const TOO_LARGE =
  "HTTP/1.1 413 Content Too Large\r\nconnection: close\r\ncontent-length: 3\r\n\r\nbig";
const UPLOAD = Buffer.alloc(20 * 2 ** 20);

/** The ways to refuse. To close with bytes unread resets the connection. */
const REFUSALS = {
  abrupt: (socket) => socket.pause().write(TOO_LARGE, () => socket.destroy()),
  split(socket) {
    socket.pause().write(TOO_LARGE.slice(0, -3));
    setTimeout(() => socket.write("big", () => socket.destroy()), 1);
  },
  /** It goes on reading, as nginx does. */
  lingering: (socket) => socket.end(TOO_LARGE),
  /** It begins its answer at once, and ends it only after the whole upload. */
  patient(socket, head) {
    let left = UPLOAD.length - (head.length - head.indexOf("\r\n\r\n") - 4);
    socket.write(TOO_LARGE.slice(0, -1));
    socket.on("data", ({ length }) => {
      left -= length;
      if (left <= 0 && socket.writable) socket.end(TOO_LARGE.slice(-1));
    });
  },
  continued: (socket) => socket.end(`HTTP/1.1 100 Continue\r\n\r\n${TOO_LARGE}`),
};

const upstream = { busy: new Set() };
const server = createServer((socket) => {
  socket.on("error", () => {}).on("close", () => upstream.busy.delete(socket));
  socket.once("data", (head) => {
    upstream.busy.add(socket);
    REFUSALS[/\/base\/(\w+)/.exec(head)[1]](socket, head);
  });
});
beforeAll(async () => {
  await once(server.listen(0, "127.0.0.1"), "listening");
  upstream.origin = `http://127.0.0.1:${server.address().port}`;
});
afterAll(() => void server.close());

describe.each(VERSIONS)("a gateway on $name", (version) => {
  const gateway = useGateway(upstream, version);
  const isNode = NODES.includes(version.runtime);

  async function answerTo(path, body, options = {}) {
    const headers = { connection: "keep-alive", ...using(options) };
    const request = gateway.open(path, { method: "PUT", headers });
    // The gateway may close before the upload is out.
    request.on("socket", (socket) => socket.on("error", () => {}));
    try {
      const [response] = await once(request.end(body), "response");
      return `${response.statusCode} ${Buffer.concat(await response.toArray())}`;
    } finally {
      request.destroy();
    }
  }

  test("a refusal of a long upload comes back from an upstream that goes on reading", async () => {
    expect(await answerTo("/lingering", UPLOAD)).toBe("413 big");
  });

  test.each([{}, { timeout: 20_000 }, { fetch: true }])(
    "so does one that ends only after the upload, with %o",
    async (options) => expect(await answerTo("/patient", UPLOAD, options)).toBe("413 big"),
    10_000,
  );

  if (isNode || version.runtime === "bun") {
    test.each([
      ["/abrupt", {}],
      ["/abrupt", { timeout: 20_000 }],
      ["/split", {}],
    ])("it nearly always comes back from one that closes: %s with %o", async (path, options) => {
      const answers = [];
      for (let count = 0; count < 20; count++) {
        answers.push(await answerTo(path, UPLOAD, options).catch(String));
      }
      // The reset can still fall between a poll of the socket and the next write.
      expect(answers.filter((answer) => answer === "413 big").length).toBeGreaterThan(14);
    });
  }

  test("an unasked 100 Continue is passed over, except by undici", async () => {
    expect(await answerTo("/continued", "hello")).toMatch(isNode ? /^502/ : /^413 big$/);
  });
});
