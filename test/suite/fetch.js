// reheaderFetch against a real server at UPSTREAM.
import { assert } from "chai";
import * as R from "reheader";
import { countingStream, same, thrown } from "./kit.js";

const rules = [R.set("authorization", async () => "Bearer t"), R.remove("x-debug")];
const client = R.reheaderFetch(rules);
const seen = async (...args) => (await client(...args)).json();

export default {
  async "it takes a string, a URL or a Request"() {
    const init = { method: "PUT", headers: { a: "1", "x-debug": "1" }, body: "hello" };
    const calls = [
      [`${UPSTREAM}/a?b=1`, init],
      [new URL(`${UPSTREAM}/a?b=1`), init],
      [new Request(`${UPSTREAM}/a?b=1`, init)],
      [new Request(`${UPSTREAM}/a?b=1`, { headers: { replaced: "1" } }), init],
      [new Request(`${UPSTREAM}/a?b=1`, init), { redirect: "manual" }],
    ];
    for (const call of calls) {
      const { method, url, headers, body } = await seen(...call);
      same([method, url, body, headers["content-length"]], ["PUT", "/a?b=1", "hello", "5"]);
      same([headers.authorization, headers.a], ["Bearer t", "1"]);
      assert.doesNotHaveAnyKeys(headers, ["x-debug", "replaced"]);
    }
    same(init.headers, { a: "1", "x-debug": "1" });
  },
  async "a Request can be the init"() {
    for (const input of [`${UPSTREAM}/a`, new Request(`${UPSTREAM}/a`)]) {
      const init = new Request("https://other.example/", { method: "PUT", body: "hello" });
      const { method, url, body, headers } = await seen(input, init);
      same([method, url, body, headers.authorization], ["PUT", "/a", "hello", "Bearer t"]);
    }
  },
  async "it can replace the global fetch"() {
    const native = fetch;
    globalThis.fetch = R.reheaderFetch([R.append("a", "1")]);
    try {
      same((await (await fetch(UPSTREAM)).json()).headers.a, "1");
      same(typeof fetch.preconnect, typeof native.preconnect);
    } finally {
      globalThis.fetch = native;
    }
  },
  async "every type of body arrives as plain fetch would send it"() {
    const bodies = [
      () => "é",
      () => new URLSearchParams("a=1"),
      () => new Blob(["blob"], { type: "a/b" }),
      () => new Uint8Array([104, 105]),
      () => new Uint8Array([104, 105]).buffer,
      () => countingStream().stream,
    ];
    const summary = ({ headers, body }) => [
      headers["content-type"],
      headers["content-length"],
      body,
    ];
    for (const make of bodies) {
      const init = () => ({ method: "POST", body: make(), duplex: "half" });
      const expected = summary(await (await fetch(UPSTREAM, init())).json());
      same(summary(await seen(UPSTREAM, init())), expected);
    }
  },
  async "FormData keeps its boundary"() {
    const form = new FormData();
    form.set("file", new Blob(["测试"]), "a.txt");
    const init = { method: "POST", body: form };
    for (const call of [[UPSTREAM, init], [new Request(UPSTREAM, init)]]) {
      const { headers, body } = await seen(...call);
      const parsed = await new Response(body, {
        headers: { "content-type": headers["content-type"] },
      }).formData();
      same(await parsed.get("file").text(), "测试");
    }
  },
  async "a rule can read a clone of the body, and change the URL"() {
    const signed = R.reheaderFetch([
      R.set("x-body", ({ request }) => request.clone().text()),
      R.removeQuery("t"),
    ]);
    for (const body of ["123", countingStream().stream]) {
      const reply = await (
        await signed(`${UPSTREAM}/?t=1`, { method: "POST", body, duplex: "half" })
      ).json();
      same([reply.headers["x-body"], reply.body, reply.url], ["123", "123", "/"]);
    }
  },
  async "a POST follows a 307 with its body"() {
    const { url, body } = await seen(`${UPSTREAM}/redirect?to=/there`, {
      method: "POST",
      body: "again",
    });
    same([url, body], ["/there", "again"]);
  },
  async "a redirect to another origin drops authorization but keeps other headers"() {
    const keyed = R.reheaderFetch([rules, R.set("x-api-key", "k")]);
    const { headers } = await (await keyed(`${UPSTREAM}/redirect?to=${OTHER_ORIGIN}/`)).json();
    same([headers.authorization, headers["x-api-key"]], [undefined, "k"]);
  },
  async "runtime-specific init reaches the fetch"() {
    const inits = [];
    const recording = R.reheaderFetch(rules, (input, init) => {
      inits.push(init.cf);
      return fetch(input, init);
    });
    for (const input of [UPSTREAM, new Request(UPSTREAM)]) {
      await (await recording(input, { cf: { cacheTtl: 5 } })).text();
    }
    same(inits, [{ cacheTtl: 5 }, { cacheTtl: 5 }]);
  },
  async "a rejection or an abort rejects the promise"() {
    const strict = R.reheaderFetch([R.required("a")], () => assert.fail("it was sent"));
    same((await strict(UPSTREAM).catch((error) => error)).code, "missing");
    assert.instanceOf(await client("not a URL").catch((error) => error), TypeError);
    for (const call of [
      (init) => client(UPSTREAM, init),
      (init) => client(new Request(UPSTREAM, init)),
    ]) {
      same((await thrown(() => call({ signal: AbortSignal.abort() }))).name, "AbortError");
    }
  },
};
