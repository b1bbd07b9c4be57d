import { assert } from "chai";
import * as R from "reheader";
import * as v from "valibot";
import { z } from "zod";
import { get, headersOf, rejection, result, same, thrown } from "./kit.js";

export default {
  async "required names every missing header"() {
    const rules = [R.required(["A", "b", "c"])];
    same(await rejection({ b: "1", c: " " }, rules), ["missing", "a", "c"]);
    same(result({ a: "1", b: "1" }, [R.set("c", 0), rules]), { a: "1", b: "1", c: "0" });
  },
  async "oneOf wants exactly one"() {
    const rules = [R.oneOf(["a", "b", "c"])];
    same(await rejection({ a: "" }, rules), ["missing", "a", "b", "c"]);
    same(await rejection({ a: "1", c: "1" }, rules), ["conflict", "a", "c"]);
    same(result({ a: "", b: "1" }, rules), { a: "", b: "1" });
  },
  async "validate takes a RegExp, a predicate, zod and valibot"() {
    const safeParse = (value) => z.literal("ok").safeParse(value);
    const checks = [/^ok$/, safeParse, (value) => value === "ok", z.literal("ok"), v.literal("ok")];
    for (const rules of checks.map((check) => [R.validate("A", check)])) {
      same([result({ a: "ok" }, rules), result({}, rules)], [{ a: "ok" }, {}]);
      same(await rejection({ a: "" }, rules), ["invalid", "a"]);
      const error = await thrown(() => result({ a: "secret" }, rules));
      assert.notInclude(await error.toResponse().text(), "secret");
    }
  },
  async "an async check is awaited, never taken for a pass"() {
    for (const check of [async () => false, z.string().refine(async () => false)]) {
      const rules = [R.validate("a", check)];
      same((await thrown(() => R.rewriteAsync(get({ a: "1" }), rules))).code, "invalid");
      assert.throws(() => result({ a: "1" }, rules), TypeError, /rewriteAsync/);
    }
  },
  async "every one of repeated values is checked"() {
    const repeated = ["ok", "bad"].map((value) => ["a", value]);
    same(await rejection(repeated, [R.validate("a", /^ok$/)]), ["invalid", "a"]);
  },
  "checks run on preflights"() {
    const headers = { origin: "https://a.example", "access-control-request-method": "PUT" };
    const preflight = new Request("https://api.example/", { method: "OPTIONS", headers });
    assert.throws(() => R.rewrite(preflight, [R.required("a")]), R.HeaderError);
  },
  async "check options shape the problem response"() {
    const responseHeaders = { "WWW-Authenticate": "Bearer" };
    const rule = R.required("A", { status: 401, message: "Sign in. 请登录", responseHeaders });
    const response = (await thrown(() => result({}, [rule]))).toResponse();
    same(headersOf(response), {
      "content-type": "application/problem+json",
      "www-authenticate": "Bearer",
    });
    same(response.status, 401);
    same(await response.json(), {
      title: "Unauthorized",
      status: 401,
      detail: "Sign in. 请登录",
      code: "missing",
      names: ["a"],
    });
  },
  async "a problem's title is the phrase of its status"() {
    const titles = {
      402: "Payment Required",
      413: "Content Too Large",
      417: "Expectation Failed",
      421: "Misdirected Request",
      426: "Upgrade Required",
      429: "Too Many Requests",
      431: "Request Header Fields Too Large",
      451: "Unavailable For Legal Reasons",
      499: "Bad Request",
      500: "Internal Server Error",
      511: "Network Authentication Required",
      599: "Internal Server Error",
    };
    for (const [status, title] of Object.entries(titles)) {
      const error = new R.HeaderError({ code: "invalid", status: Number(status) });
      same((await error.toResponse().json()).title, title);
    }
  },
  "users can make a HeaderError"() {
    const error = new R.HeaderError({ code: "invalid", names: ["X-A"] });
    assert.instanceOf(error, Error);
    same([error.name, error.status, error.names], ["HeaderError", 400, ["x-a"]]);
    same(new R.HeaderError({ code: "too_large" }).toResponse().status, 431);
  },
  "values are trimmed as Headers trims them"() {
    const rules = [R.set("a", " 1\t2\r\n"), R.set("b", () => "token\n"), R.set("c", "\xa0é")];
    same(result({}, rules), { a: "1\t2", b: "token", c: "\xa0é" });
  },
  async "a control character or a wide one is unsafe_value, and is not echoed"() {
    for (const value of ["\r\nx: 1", "\0", "\x01", "\x7f", "测", "🙂"].map(
      (bad) => `secret${bad}.`,
    )) {
      const attempts = [
        () => R.withHeaders(get(), { a: value }),
        () => result({}, [R.append("a", () => ["fine", value])]),
        () => result({}, [R.set("a", R.fromQuery("q"))], `/?q=${encodeURIComponent(value)}`),
      ];
      for (const attempt of attempts) {
        const error = await thrown(attempt);
        same([error.code, error.status, error.names], ["unsafe_value", 400, ["a"]]);
        assert.match(error.message, /json.*encodeURIComponent/);
        assert.notInclude(await error.toResponse().text(), "secret");
      }
    }
  },
  async "a value over 128 KiB is too_large"() {
    const limit = "x".repeat(128 * 1024);
    assert.lengthOf(result({}, [R.set("a", () => limit)]).a, limit.length);
    const error = await thrown(() => R.withHeaders(get(), { a: `${limit}x` }));
    same([error.code, error.status], ["too_large", 431]);
  },
  "a value that moves as it is from another header is never refused"() {
    const odd = "a\x01b";
    const rules = [
      R.alias("b", "a"),
      R.set("c", R.fromHeader("a")),
      R.rename("a", "d"),
      R.update("d", (current) => current),
      R.append("b", "x"),
    ];
    same(result({ a: odd }, rules), { b: `${odd}, x`, c: odd, d: odd });
  },
  "a value of the wrong type is never stringified"() {
    for (const value of [{}, Number.NaN, Infinity, true, 1n, [1], Symbol(), new Date()]) {
      assert.throws(() => R.set("a", value), TypeError, /"a"/);
      assert.throws(() => result({}, [R.set("a", () => value)]), TypeError, /"a"/);
      assert.throws(() => R.withHeaders(get(), { a: value }), TypeError, /"a"/);
    }
  },
  "a caller's mistake is a TypeError when the rule is built"() {
    const mistakes = [
      [() => R.set("bad name", "1"), /not a header name/],
      [() => R.set("", "1"), /not a header name/],
      [() => R.set(undefined, "1"), /header name/],
      [() => R.set({ "a:": "1" }), /not a header name/],
      [() => R.set("a", "1\n2"), /control character/],
      [() => R.remove(7), /header name/],
      [() => R.keepOnly([7]), /header name/],
      [() => R.rename("a"), /header name/],
      [() => R.alias("a", ["b", "A"]), /itself/],
      [() => R.alias("a", []), /empty/],
      [() => R.alias("a", "b", { onConflict: "throw" }), /onConflict/],
      [() => R.oneOf([]), /empty/],
      [() => R.oneOf("a", "b"), /one array/],
      [() => R.required("a", "b"), /one array/],
      [() => R.alias("a", "b", "c"), /one array/],
      [() => R.required("a", { status: 200 }), /400 to 599/],
      [() => R.required("a", { responseHeaders: { "a b": "1" } }), /./],
      [() => R.validate("a", "ok"), /RegExp/],
      [() => R.update("a", "1"), /function/],
      [() => R.when(true, []), /function/],
      [() => R.when(() => true), /list of rules/],
      [() => R.custom(() => {}), /label/],
      [() => R.fromQuery(""), /parameter/],
      [() => R.fromCookie("a=b"), /cookie name/],
      [() => R.fromHeader("a", "b"), /function/],
      [() => R.json(undefined), /json/],
      [() => R.json(Promise.resolve(1)), /awaited/],
      [() => R.trusted("x-auth-*", null), /glob/],
      [() => R.trusted(["a"], { a: "1" }), /function/],
      [() => R.forwarded({ trust: "10.0.0.0/8" }), /trust/],
      [() => R.reheader(undefined, () => {}), /list of rules/],
      [() => R.reheader([R.forwarded], () => {}), /list of rules/],
      [() => R.reheader([], {}), /handler/],
      [() => R.rewrite("https://api.example/", []), /Request/],
      [() => R.withHeaders(get(), Promise.resolve({})), /record/],
      [() => R.withHeaders(get(), [["a"]]), /pair/],
    ];
    for (const [build, message] of mistakes) assert.throws(build, TypeError, message, `${build}`);
  },
};
