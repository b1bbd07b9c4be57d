// The less common inputs of a copy, and the less common results of a handler.
import { assert } from "chai";
import * as R from "reheader";
import { forward } from "reheader/forward";
import { get, headersOf, rejection, result, same, thrown } from "./kit.js";

const URL_ = "https://api.example/?t=1";
const lookAlike = (fields) => ({
  url: URL_,
  method: "GET",
  bodyUsed: false,
  headers: new Headers(),
  ...fields,
});

export default {
  "a rebuilt request keeps the fields that this runtime keeps"() {
    for (const init of [
      { integrity: "" },
      { mode: "same-origin" },
      { keepalive: true },
      { cf: { a: 1 } },
    ]) {
      const input = new Request(URL_, init);
      const [key] = Object.keys(init);
      same(R.rewrite(input, [R.removeQuery("t")])[key], input[key], key);
    }
  },
  async "a no-cors or same-origin POST keeps its body at a new URL"() {
    for (const mode of ["no-cors", "same-origin"]) {
      const input = new Request(URL_, { method: "POST", body: "a", mode });
      const output = R.rewrite(input, [R.removeQuery("t")]);
      same(await output.text(), "a");
      if (mode === "same-origin") same(output.mode, input.mode);
    }
  },
  "a look-alike keeps any method, and a GET or HEAD gets no body"() {
    const output = R.withHeaders(
      lookAlike({ method: "TRACE", headers: new Headers({ a: "1" }) }),
      {},
    );
    same([output.method, headersOf(output)], ["TRACE", { a: "1" }]);
    for (const method of ["GET", "HEAD"]) {
      same(R.withHeaders(lookAlike({ method, body: new Blob(["a"]).stream() }), {}).body, null);
    }
  },
  "a look-alike with a body but no stream is refused"() {
    const text = async () => "a";
    assert.throws(
      () => R.withHeaders(lookAlike({ method: "POST", text }), {}),
      TypeError,
      /native Request/,
    );
    for (const fields of [{ text }, { method: "HEAD", text }, { method: "POST" }]) {
      same(R.withHeaders(lookAlike(fields), { a: "1" }).headers.get("a"), "1");
    }
  },
  "a Proxy is copied with the URL, method or headers that it shows"() {
    const shown = {
      url: "https://other.example/",
      method: "DELETE",
      headers: new Headers({ a: "1" }),
    };
    for (const key of Object.keys(shown)) {
      const input = new Proxy(get(), {
        get: (target, name) => (name === key ? shown[key] : target[name]),
      });
      const output = R.withHeaders(input, {});
      same(
        key === "headers" ? headersOf(output) : output[key],
        key === "headers" ? { a: "1" } : shown[key],
      );
    }
  },
  async "a URL that is only a path works, and one that cannot be parsed is invalid"() {
    const rules = [R.set("a", ({ url }) => url.pathname), R.removeQuery("t")];
    same((await R.explain(lookAlike({ url: "/a?t=1" }), rules)).steps[0].after, "/a");
    const { code, names, message } = (await R.explain(lookAlike({ url: "http://a b/" }), rules))
      .error;
    same(
      [code, names, message],
      ["invalid", ["host"], "The header host is invalid. Correct its value."],
    );
    same(result({}, [R.set("a", R.fromQuery("t"))], "/#?t=1"), {});
  },
  "an adapter hands on the original only if there is nothing to carry"() {
    const input = get({}, "/?t=1");
    const isCopied = (rule) => R.reheader([rule], (request) => request !== input)(input);
    const rules = [
      R.removeQuery("x"),
      R.when(() => false, []),
      R.removeQuery("t"),
      R.alias("a", "b"),
      R.trusted("a-b-c-d", null),
    ];
    same(rules.map(isCopied), [false, false, true, true, true]);
    same([R.originalRequest(undefined), R.originalRequest(input)], [undefined, input]);
  },
  "Vary is widened on a response with immutable headers, and other results pass"() {
    const rules = [R.alias("a", "b"), R.publicUrl({ trust: 1 })];
    const answer = (value) => R.reheader(rules, () => value)(get());
    const { status, headers } = answer(Response.redirect("https://a.example/"));
    same(
      [status, headers.get("location"), headers.get("vary")],
      [302, "https://a.example/", "x-forwarded-host, x-forwarded-proto"],
    );
    for (const value of [Response.error(), { headers: {} }, "text"])
      assert.strictEqual(answer(value), value);
    same(R.reheader([R.alias("a", "b")], () => new Response())(get()).headers.get("vary"), null);
  },
  async "another copy's HeaderError is a rejection, and a mere namesake is not"() {
    const answer = (error) =>
      R.reheader([R.set("a", () => Promise.reject(error))], () => {})(get());
    const toResponse = () => new Response("", { status: 418 });
    same((await answer({ name: "HeaderError", toResponse })).status, 418);
    for (const error of [{ name: "HeaderError" }, { name: "Other", toResponse }, undefined]) {
      assert.strictEqual(await thrown(() => answer(error)), error);
    }
  },
  async "an upstream is http or https, with no part of a credential"() {
    for (const upstream of ["xhttp://a", "httpx://a", "http://u@a", "http://:p@a"]) {
      assert.instanceOf(
        await thrown(() => forward(get(), upstream, [], { fetch: () => new Response() })),
        TypeError,
      );
    }
  },
  async "stripPrefix tells escapes apart, and matches only at the start"() {
    const call = (path, stripPrefix) =>
      forward(get({}, path), "http://a.example", [], {
        stripPrefix,
        fetch: ({ url }) => new Response(url),
      });
    same(await (await call("/%c3%a9", "/%C3%A9")).text(), "http://a.example/");
    same(
      [(await call("/%C3%A8", "/%C3%A9")).status, (await call("/abc/api", "/api")).status],
      [404, 404],
    );
  },
  async "a blank repeat of a parameter is no conflict"() {
    const rules = [R.set("a", R.fromQuery("t"))];
    same(result({}, rules, "/?t=&t=1&t=+"), { a: "1" });
    same(await rejection({}, rules, "/?t=1&t=2"), ["conflict", "t"]);
  },
  "of two pairs with one name, a last one with no value removes the header"() {
    same(
      headersOf(
        R.withHeaders(get(), [
          ["a", "1"],
          ["a", null],
        ]),
      ),
      {},
    );
  },
};
