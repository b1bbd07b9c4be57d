// Cases that need Node's own APIs or npm undici. They run inside each Node version.
import assert from "node:assert/strict";
import { Readable } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { inspect } from "node:util";
import { gunzipSync } from "node:zlib";
import * as R from "reheader";
import { forward } from "reheader/forward";
import * as undici from "undici";

async function collect() {
  for (let round = 0; round < 5; round++) {
    gc();
    await sleep(10);
  }
}

const rules = [R.set("a", "1")];

const MIB = 2 ** 20;

const put = (path, body, headers) =>
  new Request(`http://a.example${path}`, { method: "PUT", body, headers, duplex: "half" });

/** How many MiB are alive when `forward` has sent all but the end of a 96 MiB upload. */
async function heldByUpload(options) {
  await collect();
  const before = process.memoryUsage().arrayBuffers;
  let chunks = 0;
  let held;
  const body = new ReadableStream({
    async pull(controller) {
      if (chunks++ < 96) return controller.enqueue(new Uint8Array(MIB));
      await collect();
      held = (process.memoryUsage().arrayBuffers - before) / MIB;
      controller.close();
    },
  });
  const response = await forward(put("/count", body), UPSTREAM, rules, options);
  assert.equal(await response.text(), `${96 * MIB}`);
  return held;
}

async function withDispatcher(dispatcher, action) {
  const usual = undici.getGlobalDispatcher();
  undici.setGlobalDispatcher(dispatcher);
  try {
    await action();
  } finally {
    undici.setGlobalDispatcher(usual);
  }
}

export const cases = {
  async "forward does not keep an upload"() {
    for (const options of [{}, { timeout: 20_000, decode: false }]) {
      const held = await heldByUpload(options);
      assert.ok(held < 16, `${held} MiB are held`);
    }
  },
  async "forward does not keep an upload under a wrapper of the global fetch"() {
    const native = fetch;
    globalThis.fetch = async (input, init) => native(await input, init);
    try {
      const held = await heldByUpload();
      assert.ok(held < 16, `${held} MiB are held`);
    } finally {
      globalThis.fetch = native;
    }
  },
  async "forward goes through the global dispatcher"() {
    const paths = [];
    const dispatcher = new undici.Agent().compose((dispatch) => (options, handler) => {
      paths.push(options.path);
      return dispatch(options, handler);
    });
    await withDispatcher(dispatcher, async () => {
      assert.equal((await forward(put("/redirect?to=/a", "hello"), UPSTREAM)).status, 307);
      const request = put("/encoded?as=gzip", "hello", { "accept-encoding": "gzip" });
      const response = await forward(request, UPSTREAM, [], { decode: false });
      assert.equal(response.headers.get("content-encoding"), "gzip");
      assert.equal(String(gunzipSync(await response.arrayBuffer())), "plain");
    });
    assert.deepEqual(paths, ["/redirect?to=/a", "/encoded?as=gzip"]);
  },
  async "undici's MockAgent can answer for the upstream"() {
    const agent = new undici.MockAgent();
    agent.disableNetConnect();
    const headers = { location: "/there" };
    agent.get(UPSTREAM).intercept({ path: "/a", method: "PUT" }).reply(302, "moved", { headers });
    await withDispatcher(agent, async () => {
      const response = await forward(put("/a", "hello"), UPSTREAM);
      assert.deepEqual([response.status, await response.text()], [302, "moved"]);
    });
  },
  async "an abort reaches a copy of a copy after a collection"() {
    const controller = new AbortController();
    const { signal } = controller;
    const last = [1, 2, 3].reduce(
      (request) => R.rewrite(request, rules),
      new Request(UPSTREAM, { signal }),
    );
    await collect();
    controller.abort();
    assert.equal(last.signal.aborted, true);
  },
  async "copies are freed while their input lives"() {
    const input = new Request(UPSTREAM, { signal: new AbortController().signal });
    const refs = Array.from(
      { length: 50 },
      () => new WeakRef(R.rewrite(R.rewrite(input, rules), rules)),
    );
    await collect();
    assert.deepEqual([refs.filter((ref) => ref.deref()).length, input.method], [0, "GET"]);
  },
  async "an adapter's requests are freed, though the handler listens for an abort"() {
    const handler = R.reheader(rules, (request) => {
      request.signal.addEventListener("abort", () => request.url);
      return new WeakRef(request);
    });
    const refs = Array.from({ length: 50 }, () => handler(new Request(UPSTREAM)));
    await collect();
    assert.equal(refs.filter((ref) => ref.deref()).length, 0);
  },
  async "an abort reaches an outgoing call's body after a collection"() {
    for (const send of [
      R.reheaderFetch(rules),
      R.reheaderFetch(rules, { origin: UPSTREAM }),
      (request) => forward(request, UPSTREAM),
      (request) => forward(request, UPSTREAM, [], { timeout: 20_000 }),
    ]) {
      const controller = new AbortController();
      const { body } = await send(new Request(`${UPSTREAM}/events`, { signal: controller.signal }));
      await collect();
      controller.abort();
      await assert.rejects(Promise.race([body.pipeTo(new WritableStream()), sleep(2000)]), {
        name: "AbortError",
      });
    }
  },
  async "undici's Request becomes a native one"() {
    const controller = new AbortController();
    const init = { method: "PUT", body: "text", redirect: "manual", signal: controller.signal };
    const output = R.rewrite(new undici.Request(UPSTREAM, { ...init, headers: { b: "2" } }), rules);
    controller.abort();
    assert.ok(output instanceof Request);
    assert.deepEqual(
      [
        output.method,
        output.redirect,
        output.signal.aborted,
        output.headers.get("b"),
        await output.text(),
      ],
      ["PUT", "manual", true, "2", "text"],
    );
  },
  async "reheaderFetch works over undici's fetch with a dispatcher"() {
    let dispatched = 0;
    const dispatcher = new undici.Agent().compose((dispatch) => (options, handler) => {
      dispatched++;
      return dispatch(options, handler);
    });
    const client = R.reheaderFetch(rules, undici.fetch);
    const init = { method: "POST", body: "hello" };
    const calls = [
      [UPSTREAM, { ...init, dispatcher }],
      [new undici.Request(UPSTREAM, init), { dispatcher }],
      [new Request(UPSTREAM, init), { dispatcher }],
      [
        UPSTREAM,
        { ...init, body: Readable.from([Buffer.from("hello")]), duplex: "half", dispatcher },
      ],
    ];
    const lengths = [];
    for (const call of calls) {
      const { headers, body } = await (await client(...call)).json();
      assert.deepEqual([headers.a, body], ["1", "hello"]);
      lengths.push(headers["content-length"]);
    }
    assert.deepEqual([dispatched, lengths.slice(0, 2)], [4, ["5", "5"]]);

    for (const form of [new undici.FormData(), new FormData()]) {
      form.set("name", "ann");
      const { headers, body } = await (
        await client(UPSTREAM, { method: "POST", body: form })
      ).json();
      assert.equal((await new Response(body, { headers }).formData()).get("name"), "ann");
    }
  },
  async "with an origin, every step of a redirect goes through the dispatcher"() {
    const paths = [];
    const dispatcher = new undici.Agent().compose((dispatch) => (options, handler) => {
      paths.push(options.path);
      return dispatch(options, handler);
    });
    const client = R.reheaderFetch(rules, { origin: UPSTREAM, fetch: undici.fetch });
    const url = `${UPSTREAM}/redirect?to=/a`;
    const init = { method: "POST", body: "hello" };
    for (const call of [
      [url, { ...init, dispatcher }],
      [new undici.Request(url, init), { dispatcher }],
      [new Request(url, init), { dispatcher }],
    ]) {
      const { headers, body } = await (await client(...call)).json();
      assert.deepEqual(
        [headers.a, body, paths.splice(0)],
        ["1", "hello", ["/redirect?to=/a", "/a"]],
      );
    }
  },
  async "each fetch takes the other's Request"() {
    const response = await R.reheaderFetch(rules)(new undici.Request(UPSTREAM));
    assert.equal((await response.json()).headers.a, "1");
    const relayed = await forward(new Request("http://a.example/"), UPSTREAM, rules, {
      fetch: undici.fetch,
    });
    assert.equal((await relayed.json()).headers.a, "1");
  },
  async "console.log shows an explanation as a table"() {
    assert.match(
      inspect(await R.explain(new Request(UPSTREAM), rules)),
      /^rule +header +before +after\n/,
    );
  },
};

export async function handler(request) {
  const run = cases[await request.text()];
  return new Response(await run().then(() => "passed", inspect));
}
