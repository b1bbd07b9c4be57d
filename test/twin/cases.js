// reheaderFetch beside plain `fetch`. These cases run inside every runtime.
import { assert } from "chai";
import * as R from "reheader";
import { countingStream, same } from "../suite/kit.js";
import { clientsOver, collect, endOf, FORMS, serve, sleep, twins, urlFor } from "./kit.js";

function form() {
  const data = new FormData();
  data.set("name", "é");
  data.set("file", new Blob([new Uint8Array([255, 0])]), "a.bin");
  return data;
}

const BODIES = {
  text: () => "\ufeffé",
  "long text": () => "x".repeat(100_000),
  parameters: () => new URLSearchParams("a=é"),
  bytes: () => new Uint8Array([0, 255, 254]).subarray(1),
  "bytes that are text": () => new Uint8Array([104, 105]).buffer,
  "a Blob": () => new Blob([new Uint8Array([255, 1])], { type: "a/b" }),
  "a Blob with no type": () => new Blob(["blob"]),
  "a form": form,
  ...(globalThis.Bun && { "a file": () => Bun.file("app.capnp") }),
};

const eachForm = async (action) => {
  for (const [name, call] of Object.entries(FORMS)) await action(name, call);
};

export const cases = {
  async "every body is sent alike"() {
    const stream = () => countingStream().stream;
    for (const [kind, body] of Object.entries({ ...BODIES, stream })) {
      await eachForm(async (name, call) => {
        const make = (url) => call(url, { method: "POST", body: body(), duplex: "half" });
        same((await twins(`${kind} in ${name}`, make)).status, 200);
      });
    }
  },
  async "an empty body is sent alike"() {
    await eachForm((name, call) => twins(name, (url) => call(url, { method: "POST", body: "" })));
    await eachForm((name, call) => twins(name, (url) => call(url, { method: "POST" })));
  },
  async "a body with its length in a header is sent alike"() {
    const init = { method: "PUT", headers: { "content-length": "100000" } };
    for (const body of ["x".repeat(100_000), new Blob(["x".repeat(100_000)])]) {
      await eachForm((name, call) => twins(name, (url) => call(url, { ...init, body })));
    }
  },
  async "a Request with a property of its own is sent alike"() {
    for (const kind of ["text", "bytes", "a Blob", "a form"]) {
      const post = (url) => new Request(url, { method: "POST", body: BODIES[kind]() });
      for (const init of [undefined, {}, { method: "PUT" }, { body: "new" }]) {
        await twins(kind, (url) => [Object.assign(post(url), { next: {} }), init]);
      }
    }
  },
  async "a Request can be the init"() {
    for (const kind of ["text", "parameters", "bytes", "a Blob", "a form"]) {
      const init = () => new Request(OTHER_ORIGIN, { method: "PUT", body: BODIES[kind]() });
      await twins(kind, (url) => [url, init()]);
    }
  },
  async "a body follows a redirect alike"() {
    for (const kind of ["text", "parameters", "a Blob", "a Blob with no type", "a file"]) {
      if (kind === "a file" && !globalThis.Bun) continue;
      for (const code of [302, 303, 307]) {
        await eachForm(async (name, call) => {
          const make = (url) => call(url, { method: "POST", body: BODIES[kind]() });
          same((await twins(`${kind} in ${name}, ${code}`, make, [[code]])).redirected, true);
        });
      }
    }
  },
  async "the other members of an init work alike, in the Request or beside it"() {
    for (const members of [
      { keepalive: true },
      { keepalive: false },
      { cache: "no-store" },
      { mode: "no-cors" },
      { credentials: "omit" },
      { redirect: "manual" },
      { referrer: `${UPSTREAM}/page?a`, referrerPolicy: "origin" },
      { method: "patch" },
      { method: "GET" },
      { headers: { "content-type": "a/b" } },
      { body: null },
      { signal: null },
    ]) {
      const label = JSON.stringify(members);
      const post = { method: "POST", body: "hello" };
      await eachForm((name, call) =>
        twins(`${label} in ${name}`, (url) => call(url, { ...post, ...members })),
      );
      await twins(`${label} beside a POST`, (url) => [new Request(url, post), members]);
    }
    for (const body of [...Object.values(BODIES), () => countingStream().stream]) {
      const post = (url) => new Request(url, { method: "POST", body: body(), duplex: "half" });
      await twins(`keepalive beside ${body}`, (url) => [post(url), { keepalive: true }]);
    }
    const referrer = `${UPSTREAM}/page`;
    await twins("a referrer", (url) => [new Request(url, { referrer }), { method: "PUT" }]);
  },
  async "a body that was read or is locked is refused alike"() {
    for (const spoil of [(request) => request.text(), (request) => request.body.getReader()]) {
      for (const init of [undefined, { method: "PUT" }, { body: "new" }]) {
        await twins(`${spoil} and ${JSON.stringify(init)}`, (url) => {
          const request = new Request(url, { method: "POST", body: "hello" });
          spoil(request);
          return [request, init];
        });
      }
    }
  },
  async "the names of headers keep their spelling"() {
    const record = { "X-Api-Key": "1", SOAPAction: "2" };
    for (const headers of [record, Object.entries(record)]) {
      await eachForm((name, call) => twins(name, (url) => call(url, { headers })));
      await twins("after a redirect", (url) => [url, { headers }], [[302]]);
    }
  },
  async "a redirect's Referrer-Policy counts"() {
    const policies = ["no-referrer", "origin", "unsafe-url", "no-referrer, origin, unknown", "bad"];
    for (const steps of [
      ...policies.flatMap((policy) => [[[302, UPSTREAM, policy]], [[302, OTHER_ORIGIN, policy]]]),
      [
        [302, UPSTREAM, "origin"],
        [302, UPSTREAM, "unsafe-url"],
      ],
      [
        [302, OTHER_ORIGIN],
        [302, UPSTREAM],
      ],
    ]) {
      const init = { referrer: `${UPSTREAM}/page?secret` };
      await eachForm((name, call) => twins(`${name}, ${steps}`, (url) => call(url, init), steps));
    }
  },
  async "a later policy does not bring back a referrer that was dropped"() {
    const url = urlFor([
      [302, UPSTREAM, "no-referrer"],
      [302, UPSTREAM, "unsafe-url"],
    ]);
    const client = R.reheaderFetch([], { origin: UPSTREAM });
    const steps = await (await client(url, { referrer: `${UPSTREAM}/page` })).json();
    assert.notMatch(steps[2].join("\n"), /^referer/im);
  },
  async "an abort ends the read of a body, after a garbage collection"() {
    const reads = [];
    const controller = new AbortController();
    for (const [name, client, query] of clientsOver()) {
      for (const steps of [[], [[302], [307, OTHER_ORIGIN]]]) {
        await eachForm(async (form, call) => {
          const url = urlFor(steps, "/endless") + query;
          const { body } = await client(...call(url, { signal: controller.signal }));
          reads.push([`${form}, ${steps}, with ${name}`, body.pipeTo(new WritableStream())]);
        });
      }
    }
    await collect();
    controller.abort();
    const ends = await Promise.all(reads.map(async ([label, read]) => [label, await endOf(read)]));
    same(
      ends.filter(([, end]) => end !== "AbortError"),
      [],
    );
  },
  async "an answer that nobody reads frees its connection"() {
    const unfinished = async (query = "") => (await fetch(`${UPSTREAM}/unfinished${query}`)).json();
    for (const [name, client, query] of [["plain fetch", fetch, ""], ...clientsOver()]) {
      for (const steps of [[], [[302]]]) {
        await eachForm(async (_form, call) => {
          const { status, body } = await client(...call(urlFor(steps, "/long") + query));
          same([status, body.locked], [200, false]);
        });
      }
      for (let tries = 0; tries < 40 && (await unfinished()) > 0; tries++) {
        await collect().then(() => sleep(tries));
      }
      same(await unfinished("?end"), 0, name);
    }
  },
  async "the wait for a rule leaves no listener on the signal"() {
    const client = R.reheaderFetch([R.set("a", async () => "1")], () => new Response());
    const { signal } = new AbortController();
    const listeners = new Set();
    // A Request may follow the signal too, with a listener that goes when it is collected.
    signal.addEventListener = (_type, listener, options) => options || listeners.add(listener);
    signal.removeEventListener = (_type, listener) => listeners.delete(listener);
    const call = client(UPSTREAM, { signal });
    same(listeners.size, 1);
    await call.then(() => sleep(0));
    same(listeners.size, 0);
  },
  async "a property that holds another Request does not reach the fetch"() {
    for (const [name, client] of clientsOver(({ kept, source }) =>
      Response.json([kept, !source]),
    )) {
      const source = new Request(UPSTREAM, { headers: { "x-absent": "secret" } });
      const request = Object.assign(new Request(source), { kept: 1, source });
      same(await (await client(request)).json(), [1, true], name);
    }
  },
  async "an abort does not wait for a rule"() {
    const waiting = R.reheaderFetch([R.set("a", () => new Promise(() => {}))]);
    await eachForm(async (name, call) => {
      const controller = new AbortController();
      const { signal } = controller;
      const early = waiting(...call(UPSTREAM, { signal }));
      controller.abort(new RangeError("the caller's reason"));
      const late = waiting(...call(UPSTREAM, { signal }));
      same(await Promise.all([early, late].map(endOf)), ["RangeError", "RangeError"], name);
    });
  },
  async "what other code put on a Request reaches the fetch, at every step"() {
    const next = { revalidate: 60 };
    const mark = Symbol.for("a.mark");
    const seen = [];
    const recording = (input, init) => {
      seen.push([input.next, input[mark], input.hidden, Object.keys(input).includes("hidden")]);
      return fetch(input, init);
    };
    for (const [, client, query] of clientsOver(recording)) {
      for (const init of [undefined, { method: "PUT", body: "hello" }]) {
        const request = Object.assign(new Request(urlFor([[307]]) + query), { next, [mark]: 1 });
        await (await client(Object.defineProperty(request, "hidden", { value: 2 }), init)).text();
      }
    }
    same(seen, Array(12).fill([next, 1, 2, false]));
  },
  async "a removed content type stays removed, whatever the body"() {
    for (const options of [undefined, { origin: UPSTREAM }]) {
      const client = R.reheaderFetch([R.remove("content-type")], options);
      for (const [kind, body] of Object.entries(BODIES)) {
        await eachForm(async (name, call) => {
          const url = urlFor(options ? [[307]] : []);
          const steps = await (await client(...call(url, { method: "PUT", body: body() }))).json();
          const lines = steps.flatMap((step) => step.slice(0, -1));
          assert.notMatch(lines.join("\n"), /^content-type/im, `${kind} in ${name}`);
        });
      }
    }
  },
  async "the global fetch gets the caller's own type of body"() {
    const native = fetch;
    globalThis.fetch = (_url, init) => init.body;
    try {
      for (const rule of [R.setDefault("accept", "a/b"), R.set("content-type", "a/b")]) {
        for (const kind of ["text", "parameters", "a Blob", "a form"]) {
          const body = BODIES[kind]();
          const sent = await R.reheaderFetch([rule])(UPSTREAM, { method: "POST", body });
          same(sent.constructor, body.constructor);
        }
      }
    } finally {
      globalThis.fetch = native;
    }
  },
  async "a rule that looks at a form sees the boundary that is sent"() {
    for (const look of [
      ({ headers }) => headers.get("content-type"),
      async ({ request }) => (await request.clone().text()).split("\r\n")[0].slice(2),
    ]) {
      const client = R.reheaderFetch([R.set("x-seen", look)]);
      const [lines] = await (await client(urlFor(), { method: "POST", body: form() })).json();
      assert.match(lines.join("\n"), /^x-seen: .*BOUNDARY"?$.*^--BOUNDARY--/ms);
    }
  },
};

export const handler = serve(cases);
