import { assert } from "chai";
import * as R from "reheader";
import { countingStream, get, headersOf, post, result, same, thrown } from "./kit.js";

const FIELDS =
  "method redirect referrer referrerPolicy cache credentials mode integrity keepalive cf".split(
    " ",
  );
const fieldsOf = (request) => FIELDS.map((key) => [key, request[key]]);

const proxied = (request, overrides = {}) =>
  new Proxy(request, {
    get(target, key) {
      const value = key in overrides ? overrides[key] : target[key];
      return typeof value === "function" ? value.bind(target) : value;
    },
  });

/** Each way in which a request is built: copied, given a new URL, and rebuilt from a look-alike. */
const PATHS = [
  (request) => R.withHeaders(request, { a: "1" }),
  (request) => R.rewrite(request, [R.removeQuery("t"), R.set("a", "1")]),
  (request) => R.withHeaders(proxied(request), { a: "1" }),
];

export default {
  "withHeaders merges a record and leaves the input alone"() {
    const input = get({ a: "1", b: "2", c: "3", d: "4" });
    const output = R.withHeaders(input, { A: 0, b: null, c: undefined, e: ["x", "y"], f: "" });
    same(headersOf(output), { a: "0", d: "4", e: "x, y", f: "" });
    same(headersOf(input), { a: "1", b: "2", c: "3", d: "4" });
  },
  "withHeaders takes Headers, a Map and pairs, and joins repeats"() {
    const merged = (headers) => headersOf(R.withHeaders(get({ a: "old" }), headers));
    same(merged(new Headers({ A: "1" })), { a: "1" });
    same(merged(new Map([["A", "1"]])), { a: "1" });
    const pairs = ["a", "A", "cookie", "Cookie"].map((name, index) => [name, `${index}`]);
    same(merged(pairs), { a: "0, 1", cookie: "2; 3" });
  },
  "names that objects inherit are ordinary names"() {
    const output = R.withHeaders(get(), JSON.parse('{"__proto__":"1","constructor":"2"}'));
    same([output.headers.get("__proto__"), output.headers.get("constructor")], ["1", "2"]);
  },
  "the result is a new native Request even when nothing changed"() {
    const input = get({ a: "1" });
    const output = R.rewrite(input, []);
    assert.notStrictEqual(output, input);
    assert.strictEqual(Object.getPrototypeOf(output), Request.prototype);
  },
  "a further copy does not bring removed headers back"() {
    const output = R.rewrite(get({ a: "1", b: "2" }), [R.remove("*")]);
    same([headersOf(new Request(output)), headersOf(output.clone())], [{}, {}]);
  },
  "one Request is built, however many rules there are"() {
    const input = get({ a: "1" }, "/?t=1");
    const Native = Request;
    let built = 0;
    globalThis.Request = new Proxy(Native, {
      construct(target, args) {
        built++;
        return new target(...args);
      },
    });
    try {
      R.rewrite(input, [R.alias("a", "b"), R.set("c", "1"), R.removeQuery("t"), R.remove("x*")]);
    } finally {
      globalThis.Request = Native;
    }
    same(built, 1);
  },
  async "what no rule touched carries over"() {
    for (const path of PATHS) {
      const controller = new AbortController();
      const input = new Request("https://api.example/?t=1", {
        method: "PROPFIND",
        body: "text",
        redirect: "manual",
        referrer: "https://site.example/page",
        referrerPolicy: "origin",
        cache: "no-store",
        credentials: "omit",
        cf: { country: "AU" },
        signal: controller.signal,
      });
      const expected = fieldsOf(input);
      const output = path(input);
      same(fieldsOf(output), expected);
      same([output.headers.get("a"), await output.text()], ["1", "text"]);
      controller.abort("gone");
      same([output.signal.aborted, output.signal.reason], [true, "gone"]);
    }
  },
  async "the body moves: it is not read, and the input keeps no copy"() {
    for (const path of PATHS) {
      const source = countingStream();
      const input = post({}, source.stream, "/?t=1");
      const output = path(input);
      same([source.pulls, output.bodyUsed], [0, false]);
      same(await output.text(), "123");
      assert.instanceOf(await thrown(() => input.text()), TypeError);
    }
  },
  async "multipart keeps its boundary"() {
    for (const path of PATHS) {
      const form = new FormData();
      form.set("name", "测试");
      same((await path(post({}, form, "/?t=1")).formData()).get("name"), "测试");
    }
  },
  async "a body that was read or locked is a TypeError that says so"() {
    for (const path of PATHS) {
      for (const use of [(request) => request.text(), (request) => request.body.getReader()]) {
        for (const headers of [{}, { "content-length": "4" }]) {
          const input = post(headers, "text", "/?t=1");
          await use(input);
          assert.throws(() => path(input), TypeError, /body was already read/);
        }
      }
    }
  },
  async "a rule that rejects or throws leaves the body readable"() {
    const failure = new Error("mine");
    const fail = () => {
      throw failure;
    };
    const input = post({}, "kept");
    assert.throws(() => R.rewrite(input, [R.set("a", "1"), R.required("b")]), R.HeaderError);
    assert.strictEqual(await thrown(() => R.rewrite(input, [R.set("a", fail)])), failure);
    assert.strictEqual(await thrown(() => R.rewriteAsync(input, [R.set("a", fail)])), failure);
    same(await input.text(), "kept");
  },
  "a look-alike is copied as it shows itself, not as the request behind it"() {
    const shown = { headers: new Headers({ shown: "1" }), url: "https://api.example/shown" };
    const output = R.withHeaders(proxied(get({ hidden: "1" }), shown), {});
    same([headersOf(output), output.url], [{ shown: "1" }, shown.url]);

    const shadowed = Object.defineProperty(get({ hidden: "1" }), "headers", {
      value: shown.headers,
    });
    same(headersOf(R.withHeaders(shadowed, {})), { shown: "1" });
  },
  "lists nest and skip false, null and undefined"() {
    const add = (value) => R.append("a", value);
    same(result({}, [add("1"), false, [null, [add("2")], undefined], add("3")]), { a: "1, 2, 3" });
  },
  "callbacks get the input, the result so far, the URL, the context and the address"() {
    const request = get({ a: "old", z: "1" }, "/path?q=1");
    const options = { context: { id: 7 }, remoteAddress: "192.0.2.1" };
    let seen;
    const look = (input) => {
      const { headers, url, context, remoteAddress } = input;
      seen = [input.request === request, headers.get("A"), headers.has("Z"), [...headers]];
      seen.push(url.pathname, context, remoteAddress, headers.set);
    };
    R.rewrite(request, [R.set({ b: "2", a: "new" }), R.remove("z"), R.set("x", look)], options);
    const entries = Object.entries({ a: "new", b: "2" });
    same(seen, [true, "new", false, entries, "/path", { id: 7 }, "192.0.2.1", undefined]);
  },
  async "every kind of callback may be async, and then needs rewriteAsync"() {
    const cases = [
      [R.set("a", async () => "2"), { a: "2" }],
      [R.set({ b: async () => "2", c: R.fromHeader("b") }), { a: "1", b: "2", c: "2" }],
      [R.append("a", async () => "2"), { a: "1, 2" }],
      [
        R.setDefault(
          "b",
          R.fromHeader("a", async (a) => a + a),
        ),
        { a: "1", b: "11" },
      ],
      [R.update("a", async () => null), {}],
      [R.when(async () => false, [R.remove("a")]), { a: "1" }],
      [R.unless(async () => false, [R.remove("a")]), {}],
      [R.custom("c", async (draft) => draft.set("a", await "2")), { a: "2" }],
      [R.alias("b", "a", { onLegacy: async () => {} }), { a: "1", b: "1" }],
      [R.validate("a", async () => true), { a: "1" }],
      [R.trusted(["a"], async () => null), {}],
      [R.forwarded({ trust: async () => false }), undefined],
    ];
    for (const [rule, expected] of cases) {
      const output = await R.rewriteAsync(get({ a: "1" }), [rule, R.remove("x-forwarded-*")]);
      same(headersOf(output), expected ?? { a: "1" });
      assert.throws(() => R.rewrite(get({ a: "1" }), [rule]), TypeError, /rewriteAsync/);
    }
  },
  async "a promise that rewrite refuses is no unhandled rejection, and no later rule runs"() {
    let ran = false;
    const later = () => {
      ran = true;
    };
    const rules = [R.set("a", () => Promise.reject(new Error("late"))), R.custom("later", later)];
    assert.throws(() => R.rewrite(get(), rules), TypeError, /set\(a\).*rewriteAsync/);
    await new Promise((resolve) => setTimeout(resolve, 10));
    same(ran, false);
  },
  async "overlapping requests share no state"() {
    const slow = ({ context }) => new Promise((done) => setTimeout(done, 20 - context, context));
    const rules = [R.trusted("id", slow), R.alias("id", "old")];
    const ids = Array.from({ length: 20 }, (_, id) => id);
    const outputs = await Promise.all(
      ids.map((context) => R.rewriteAsync(get(), rules, { context })),
    );
    same(
      outputs.map(({ headers }) => Number(headers.get("old"))),
      ids,
    );
  },
  "originalRequest sees through any number of rewrites"() {
    const input = get({}, "/?t=1");
    const output = R.withHeaders(R.rewrite(R.withHeaders(input, {}), [R.removeQuery("t")]), {});
    assert.strictEqual(R.originalRequest(output), input);
    assert.strictEqual(R.originalRequest(input), input);
  },
  "plain rules neither iterate the headers nor parse the URL"() {
    const input = get({ b: "1" });
    const forbidden = { value: () => assert.fail("too much work") };
    Object.defineProperties(input.headers, { keys: forbidden, entries: forbidden });
    const Native = URL;
    globalThis.URL = forbidden.value;
    try {
      const rules = [R.alias("a", "b"), R.set("c", "1"), R.remove("d"), R.required("a")];
      same(R.rewrite(input, rules).headers.get("a"), "1");
    } finally {
      globalThis.URL = Native;
    }
  },
};
