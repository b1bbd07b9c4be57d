// Cases for what an app puts under or around Node's fetch. They run inside each Node version.
import assert from "node:assert/strict";
import { getEventListeners, once } from "node:events";
import { createServer } from "node:http";
import { createRequire } from "node:module";
import { connect } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { inspect } from "node:util";
import * as zlib from "node:zlib";
import * as R from "reheader";
import { forward } from "reheader/forward";

/** The packages load late and from disk, as in an app where Node's own undici came first. */
const load = (name) => createRequire(name === "undici" ? ROOT : `${TOOLS}/`)(name);
const KEYS = [1, 2].map((version) => Symbol.for(`undici.globalDispatcher.${version}`));

const MIB = 2 ** 20;
const rules = [R.set("a", "1")];
const get = (path, headers, init) => new Request(`http://a.example${path}`, { headers, ...init });
const put = (path, body) => get(path, {}, { method: "PUT", body, duplex: "half" });

/** Runs `action` with the dispatcher that `make` builds from each version of undici. */
async function withEachUndici(make, action) {
  const usual = KEYS.map((key) => globalThis[key]);
  for (const undici of UNDICIS.map(load)) {
    const dispatcher = make(undici);
    undici.setGlobalDispatcher(dispatcher);
    try {
      await action(dispatcher);
    } finally {
      for (const [at, key] of KEYS.entries()) globalThis[key] = usual[at];
    }
  }
}

async function withServer(listener, action) {
  const server = createServer(listener).listen(0, "127.0.0.1");
  await once(server, "listening");
  try {
    await action(`http://127.0.0.1:${server.address().port}`, server);
  } finally {
    server.close();
    server.closeAllConnections();
  }
}

/** Writes for as long as it is taken. `state` tells how much that was, and when it was cut. */
const endless = (state, chunk, headers) => async (_request, response) => {
  state.closed = once(response, "close");
  response.writeHead(200, headers);
  for (state.sent = 0; !response.destroyed; state.sent += chunk.length) {
    if (!response.write(chunk)) await Promise.race([once(response, "drain"), state.closed]);
  }
};

export const cases = {
  async "the upstream gets no header that the client did not send"() {
    const { headers } = await (await forward(get("/"), UPSTREAM, rules)).json();
    assert.deepEqual(Object.keys(headers).sort(), ["a", "accept-encoding", "connection", "host"]);
    const sent = { "sec-fetch-mode": "navigate", a: "caf\xe9" };
    const seen = (await (await forward(get("/", sent), UPSTREAM)).json()).headers;
    assert.deepEqual([seen["sec-fetch-mode"], seen.a], Object.values(sent));
  },
  async "a request's own referrer and integrity still count"() {
    const init = { referrer: "https://b.example/", referrerPolicy: "unsafe-url" };
    const { headers } = await (await forward(get("/", {}, init), UPSTREAM)).json();
    assert.equal(headers.referer, init.referrer);
    const wrong = { integrity: `sha256-${"A".repeat(43)}=` };
    assert.equal((await forward(get("/", {}, wrong), UPSTREAM)).status, 502);
  },
  async "each undici's Agent streams both ways, and decodes"() {
    await withEachUndici(
      ({ Agent }) => new Agent(),
      async () => {
        const text = "x".repeat(3 * MIB);
        assert.equal((await (await forward(put("/", text), UPSTREAM)).json()).body, text);
        for (const coding of ["gzip", "br", "deflate", "gzip,br"]) {
          const request = get(`/encoded?as=${coding}`, { "accept-encoding": coding });
          assert.equal(await (await forward(request, UPSTREAM)).text(), "plain");
        }
        const { headers } = await forward(get("/with?set-cookie=b&set-cookie=c"), UPSTREAM);
        assert.deepEqual(headers.getSetCookie(), ["b", "c"]);
      },
    );
  },
  async "each undici's MockAgent answers, and refuses what it does not expect"() {
    await withEachUndici(
      ({ MockAgent }) => new MockAgent(),
      async (agent) => {
        agent.disableNetConnect();
        const pool = agent.get(UPSTREAM);
        const headers = { "set-cookie": ["a=1", "b=2"], "content-encoding": "gzip" };
        pool
          .intercept({ path: "/a?b=1", method: "PUT", headers: { a: "1" } })
          .reply(201, zlib.gzipSync("made"), { headers });
        const response = await forward(put("/a?b=1", "hello"), UPSTREAM, rules);
        assert.deepEqual(
          [response.status, response.headers.getSetCookie(), await response.text()],
          [201, ["a=1", "b=2"], "made"],
        );
        assert.equal((await forward(get("/"), UPSTREAM)).status, 502);
      },
    );
  },
  async "each undici's ProxyAgent carries the call"() {
    let carried = 0;
    const plain = (_request, response) => {
      carried++;
      response.end(JSON.stringify({ body: "hello" }));
    };
    await withServer(plain, async (proxy, server) => {
      server.on("connect", (_request, socket) => {
        carried++;
        socket.write("HTTP/1.1 200 OK\r\n\r\n");
        const onward = connect(new URL(UPSTREAM).port, "127.0.0.1");
        for (const each of [socket, onward]) each.on("error", () => {});
        socket.pipe(onward).pipe(socket);
      });
      await withEachUndici(
        ({ ProxyAgent }) => new ProxyAgent(proxy),
        async (agent) => {
          assert.equal((await (await forward(put("/", "hello"), UPSTREAM)).json()).body, "hello");
          await agent.close();
        },
      );
    });
    assert.equal(carried, UNDICIS.length);
  },
  async "a body that nobody reads holds the upstream back, and to cancel it ends the call"() {
    const noise = Buffer.from(Array.from({ length: 65536 }, () => Math.random() * 256));
    for (const [chunk, headers] of [
      [noise],
      [zlib.gzipSync(noise), { "content-encoding": "gzip" }],
    ]) {
      const state = {};
      await withServer(endless(state, chunk, headers), (origin) =>
        withEachUndici(
          ({ Agent }) => new Agent(),
          async () => {
            const reader = (await forward(get("/"), origin)).body.getReader({ mode: "byob" });
            for (let read = 0; read < 2 * MIB; ) {
              read += (await reader.read(new Uint8Array(65536))).value.length;
            }
            for (let last; last !== state.sent && state.sent < 64 * MIB; await sleep(100)) {
              last = state.sent;
            }
            assert.ok(state.sent < 64 * MIB);
            await reader.cancel();
            await state.closed;
          },
        ),
      );
    }
  },
  async "a late reader gets the whole body of an upstream that has closed since"() {
    const listener = ({ url, socket }, response) =>
      response.end(Buffer.alloc(Number(url.slice(1))), () => socket.end());
    await withServer(listener, async (origin) => {
      const read = async (size) => {
        const response = await forward(get(`/${size}`), origin);
        await sleep(200);
        assert.equal((await response.arrayBuffer()).byteLength, size);
      };
      await Promise.all([70_000, 131_072, 140_000, 190_000, 270_000].map(read));
    });
  },
  async "an abort or a break ends a body that is being decoded"() {
    const part = zlib.gzipSync("part", { finishFlush: zlib.constants.Z_SYNC_FLUSH });
    let outgoing;
    const listener = (_request, response) => {
      outgoing = response.writeHead(200, { "content-encoding": "gzip" });
      response.write(part);
    };
    await withServer(listener, async (origin) => {
      for (const name of ["AbortError", "TypeError"]) {
        const controller = new AbortController();
        const { body } = await forward(get("/", {}, { signal: controller.signal }), origin);
        const reader = body.getReader();
        assert.equal(String(Buffer.from((await reader.read()).value)), "part");
        gc();
        const closed = once(outgoing, "close");
        if (name === "AbortError") controller.abort();
        else outgoing.destroy();
        await assert.rejects(reader.read(), { name });
        await closed;
      }
    });
  },
  async "raw deflate and an empty gzip body are decoded, and a corrupt one fails"() {
    const bodies = { "/raw": zlib.deflateRawSync("raw"), "/empty": "", "/corrupt": "not gzip" };
    const listener = ({ url }, response) =>
      response.setHeader("content-encoding", url === "/raw" ? "deflate" : "gzip").end(bodies[url]);
    await withServer(listener, async (origin) => {
      assert.equal(await (await forward(get("/raw"), origin)).text(), "raw");
      assert.equal(await (await forward(get("/empty"), origin)).text(), "");
      await assert.rejects((await forward(get("/corrupt"), origin)).text());
    });
  },
  async "a long list of codings is a 502, and a short one of a long body is decoded"() {
    const text = "A line of text.\n".repeat(200_000);
    const listener = ({ url }, response) => {
      const codings = Array(Number(url.slice(1))).fill("gzip");
      const body = codings.reduce((bytes) => zlib.gzipSync(bytes), text);
      response.setHeader("content-encoding", `${codings}`).end(body);
    };
    await withServer(listener, async (origin) => {
      assert.ok((await (await forward(get("/5"), origin)).text()) === text);
      assert.equal((await forward(get("/6"), origin)).status, 502);
    });
  },
  async "where zlib is out of reach, a body is still decoded, and a host still sent"() {
    const { getBuiltinModule } = process;
    // Node before 20.16 lacks it.
    process.getBuiltinModule = undefined;
    try {
      const gzip = { "accept-encoding": "gzip" };
      assert.equal(await (await forward(get("/encoded?as=gzip", gzip), UPSTREAM)).text(), "plain");
      const response = await forward(get("/", gzip), UPSTREAM, [], { preserveHost: true });
      const { headers } = await response.json();
      assert.deepEqual([headers.host, headers["accept-encoding"]], ["a.example", "identity"]);
    } finally {
      process.getBuiltinModule = getBuiltinModule;
    }
  },
  async "an abort ends a body whose Response was collected, also through fetch"() {
    for (const options of [{}, { timeout: 20_000 }, { fetch: (request) => fetch(request) }]) {
      const controller = new AbortController();
      const request = () => get("/events", {}, { signal: controller.signal });
      const { body } = await forward(request(), UPSTREAM, rules, options);
      for (let round = 0; round < 3; round++) await sleep(5).then(() => gc());
      const reader = body.getReader();
      assert.equal(String(Buffer.from((await reader.read()).value)), "data: 1\n\n");
      const waiting = reader.read();
      for (let round = 0; round < 3; round++) await sleep(5).then(() => gc());
      controller.abort();
      await assert.rejects(waiting, { name: "AbortError" });
    }
  },
  async "the pieces of an upload do not each wait for the event loop"() {
    const PIECES = 500;
    let [pulled, turns] = [0, 0];
    const count = () => pulled < PIECES && setImmediate(count, turns++);
    const body = new ReadableStream({
      pull(controller) {
        // By the third piece, the connection stands.
        if (++pulled === 3) count();
        if (pulled > PIECES) controller.close();
        else controller.enqueue(pulled % 2 ? new Uint8Array(1000) : "x".repeat(1000));
      },
    });
    assert.equal(await (await forward(put("/count", body), UPSTREAM)).text(), `${PIECES * 1000}`);
    assert.ok(turns < PIECES / 10, `${turns} turns`);
  },
  async "an abort ends the wait for a short upload, and nothing is sent"() {
    await withServer(assert.fail, async (origin) => {
      const init = { method: "PUT", body: new ReadableStream(), duplex: "half" };
      const request = get(
        "/",
        { "content-length": 5 },
        { ...init, signal: AbortSignal.timeout(20) },
      );
      await assert.rejects(forward(request, origin), { name: "TimeoutError" });
    });
  },
  async "a short upload that is in use is a mistake, and one that is not as announced a 502"() {
    const short = (body) =>
      get("/", { "content-length": 5 }, { method: "PUT", body, duplex: "half" });
    const [locked, used] = [short("hello"), short("hello")];
    locked.body.getReader();
    await used.text();
    for (const request of [locked, used]) {
      await assert.rejects(forward(request, UPSTREAM), /already read/);
    }
    const broken = new ReadableStream({ pull: (controller) => controller.error(new Error()) });
    for (const body of [broken, "hell", "hello!"]) {
      assert.equal((await forward(short(body), UPSTREAM)).status, 502);
    }
    const { headers, body } = await (await forward(short(null), UPSTREAM)).json();
    assert.deepEqual([headers["content-length"], body], ["0", ""]);
  },
  async "a dropped answer is freed while its upload has stalled"() {
    let isClosed;
    const listener = (_request, response) =>
      response.on("close", () => (isClosed = true)).write("a");
    await withServer(listener, async (origin) => {
      for (const more of [{}, { fetch: (request) => fetch(request) }]) {
        isClosed = false;
        // As a server's socket does, this holds the upload.
        const upload = new TransformStream();
        upload.writable.getWriter().write(new Uint8Array(1));
        const options = { timeout: 20_000, ...more };
        // In a function of its own, whose frame is the only one that has held the answer.
        await (async () => void (await forward(put("/", upload.readable), origin, [], options)))();
        for (let round = 0; round < 100 && !isClosed; round++) await sleep(10).then(() => gc());
        assert.deepEqual([isClosed, upload.writable.locked], [true, true]);
      }
    });
  },
  async "an upload through a wrapper of fetch is not held in memory"() {
    const native = fetch;
    const buffers = () => [gc(), gc(), process.memoryUsage().arrayBuffers / MIB].at(-1);
    const before = buffers();
    let [sent, held] = [0];
    const body = new ReadableStream({
      pull(controller) {
        if (sent++ < 64) return controller.enqueue(new Uint8Array(MIB));
        held = buffers() - before;
        controller.close();
      },
    });
    globalThis.fetch = (input, init) => native(input, init);
    try {
      assert.equal(await (await forward(put("/count", body), UPSTREAM)).text(), `${64 * MIB}`);
    } finally {
      globalThis.fetch = native;
    }
    assert.ok(held < 32, `${held} MiB`);
  },
  async "early hints are passed over, and a status that no Response can have is a 502"() {
    const listener = ({ url }, response) => {
      response.writeEarlyHints({ link: "</a.css>; rel=preload" });
      response.writeHead(Number(url.slice(1))).end("text");
    };
    await withServer(listener, async (origin) => {
      for (const [sent, status, text] of [
        [200, 200, "text"],
        [205, 205, ""],
        [407, 407, "text"],
      ]) {
        const response = await forward(get(`/${sent}`), origin);
        assert.deepEqual([response.status, await response.text()], [status, text]);
      }
      assert.equal((await forward(get("/999"), origin)).status, 502);
    });
  },
  async "onError gets the error that fetch would give"() {
    const onError = ({ message, cause }) => new Response(`${message} ${cause.code}`);
    const response = await forward(get("/drop"), UPSTREAM, [], { onError });
    assert.equal(await response.text(), "fetch failed UND_ERR_SOCKET");
  },
  async "a finished call leaves no listener on the signal"() {
    const request = get("/");
    await (await forward(request, UPSTREAM)).text();
    assert.deepEqual(getEventListeners(request.signal, "abort"), []);
  },
  async "msw answers for the upstream"() {
    const { http } = load("msw");
    const answer = async ({ request }) =>
      new Response(`${request.headers.get("a")} ${await request.text()}`);
    const server = load("msw/node").setupServer(http.put(`${UPSTREAM}/a`, answer));
    server.listen();
    try {
      assert.equal(await (await forward(put("/a", "hello"), UPSTREAM, rules)).text(), "1 hello");
    } finally {
      server.close();
    }
  },
  async "nock answers for the upstream"() {
    // nock needs this of Node 22.
    Promise.withResolvers ??= () => {
      const parts = {};
      parts.promise = new Promise((resolve, reject) => Object.assign(parts, { resolve, reject }));
      return parts;
    };
    const nock = load("nock").default ?? load("nock");
    // It sees only new connections, and there are open ones to UPSTREAM.
    await withServer(
      (_request, response) => response.end("real"),
      async (origin) => {
        nock(origin).put("/a", "hello").matchHeader("a", "1").reply(200, "mocked");
        assert.equal(await (await forward(put("/a", "hello"), origin, rules)).text(), "mocked");
      },
    ).finally(() => nock.restore());
  },
};

export async function handler(request) {
  const run = cases[await request.text()];
  return new Response(await run().then(() => "passed", inspect));
}
