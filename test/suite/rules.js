import { assert } from "chai";
import * as R from "reheader";
import { get, rejection, result, same } from "./kit.js";

export default {
  "set overwrites, and no value removes the client's"() {
    const rules = [R.set("A", 7), R.set("b", () => undefined), R.set({ c: null, d: "", e: [] })];
    same(result({ a: "x", b: "x", c: "x", d: "x", e: "x" }, rules), { a: "7", d: "" });
  },
  "append joins with a comma, and cookies with a semicolon"() {
    const rules = [
      R.append("a", ["2", "3"]),
      R.append("Cookie", ["b=2", "c=3"]),
      R.append("new", "1"),
      R.append("same", () => null),
    ];
    same(result({ a: "1", cookie: "a=1", same: "1" }, rules), {
      a: "1, 2, 3",
      cookie: "a=1; b=2; c=3",
      new: "1",
      same: "1",
    });
  },
  "append makes no empty member"() {
    same(result({ a: "", b: "1" }, [R.append("a", "1"), R.append("b", "")]), { a: "1", b: "1" });
  },
  "setDefault fills an absent or blank header and computes nothing otherwise"() {
    const rules = [
      R.setDefault("a", () => assert.fail("computed")),
      R.setDefault("b", "d"),
      R.setDefault("c", "d"),
      R.setDefault("e", null),
    ];
    same(result({ a: "1", b: " ", e: "" }, rules), { a: "1", b: "d", c: "d", e: "" });
  },
  "update runs only on a header that is there"() {
    const wrap = (name) => R.update(name, (current) => `<${current}>`);
    const rules = [wrap("a"), wrap("blank"), wrap("absent"), R.update("b", () => null)];
    same(result({ a: "1", b: "1", blank: "" }, rules), { a: "<1>", blank: "<>" });
  },
  "remove takes names, globs and RegExps, and sees earlier rules"() {
    const sent = { a: "1", "x-in-1": "1", "x-in-": "1", "x.in.1": "1", "y-id": "1", aba: "1" };
    const rules = [R.set("x-in-2", "1"), R.remove("A", "X-In-*", /-id$/, "ab*ba")];
    same(result(sent, rules), { "x.in.1": "1", aba: "1" });
  },
  "a RegExp with the g flag keeps no state"() {
    const rules = [R.remove(/^x/g), R.validate("a", /^1$/g)];
    for (let round = 0; round < 3; round++)
      same(result({ x1: "", x2: "", a: "1" }, rules), { a: "1" });
  },
  "a glob with many wildcards copes with a long name"() {
    const name = "a".repeat(8000);
    same(result({ [name]: "1" }, [R.remove("*a*a*a*a*a*a*b")]), { [name]: "1" });
  },
  "keepOnly spares what describes the body"() {
    const body = { "content-type": "a/b", "content-encoding": "gzip", "content-length": "0" };
    const sent = { ...body, "content-language": "en", accept: "1", "accept-x": "1", other: "1" };
    same(result(sent, [R.keepOnly("Accept*")]), { ...body, accept: "1", "accept-x": "1" });
  },
  "rename moves and overwrites"() {
    same(result({ a: "", b: "2" }, [R.rename("A", "B")]), { b: "" });
    same(result({ b: "2" }, [R.rename("a", "b")]), { b: "2" });
    same(result({ a: "1" }, [R.rename("a", "A")]), { a: "1" });
  },
  "alias takes the first name that is present"() {
    const rules = [R.alias("New", ["Old", "older"])];
    const all = (value) => ({ new: value, old: value, older: value });
    same(result({ new: "1", old: "2", older: "3" }, rules), all("1"));
    same(result({ new: "", old: "2", older: "3" }, rules), all("2"));
    same(result({ older: "3" }, rules), all("3"));
    same(result({ old: "" }, rules), { old: "" });
  },
  "alias with keep: false removes the legacy names"() {
    const rules = [R.alias("new", ["old", "older"], { keep: false })];
    same(result({ old: "1", older: "" }, rules), { new: "1" });
  },
  async "alias can reject differing values"() {
    const rules = [R.alias("new", ["old", "older"], { onConflict: "reject" })];
    same(await rejection({ new: "1", older: "2" }, rules), ["conflict", "new", "older"]);
    same(result({ new: "1", old: "1", older: "" }, rules), { new: "1", old: "1", older: "1" });
  },
  "onLegacy reports each old name that the client sent"() {
    const seen = [];
    const onLegacy = (name, { url }) => seen.push(name + url.pathname);
    const rules = [R.alias("new", ["Old", "older"], { onLegacy })];
    result({ new: "1" }, rules, "/a");
    result({ new: "1", older: "1" }, rules, "/b");
    result({ old: "1", older: "1" }, rules, "/c");
    same(seen, ["older/b", "old/c", "older/c"]);
  },
  "removeQuery leaves the other parameters byte for byte"() {
    const url = (path) => R.rewrite(get({}, path), [R.removeQuery("t", "a b")]).url.slice(19);
    same(url("/p?x=%7e+%2f&t=1&&flag&%74=2&T=3&a+b=4&bad=%zz"), "/p?x=%7e+%2f&&flag&T=3&bad=%zz");
    same([url("/p?t"), url("/p??t=1"), url("/t=1")], ["/p", "/p??t=1", "/t=1"]);
  },
  "when and unless choose rules"() {
    const isTask = ({ url }) => url.pathname === "/task";
    const rules = [R.when(isTask, [R.set("a", "1")]), R.unless(isTask, R.set("b", "1"))];
    same([result({}, rules, "/task"), result({}, rules, "/")], [{ a: "1" }, { b: "1" }]);
  },
  "isPreflight wants OPTIONS with both CORS headers"() {
    const headers = { origin: "https://a.example", "access-control-request-method": "PUT" };
    const skips = (init) =>
      R.rewrite(new Request("https://api.example/", init), [
        R.when(R.isPreflight, [R.set("p", "1")]),
      ]).headers.has("p");
    const others = [{ method: "OPTIONS" }, { method: "GET", headers }];
    same([{ method: "OPTIONS", headers }, ...others].map(skips), [true, false, false]);
  },
  async "custom edits a checked draft"() {
    const rule = R.custom("mine", (draft) => {
      for (const [name, value] of draft) if (value === "drop") draft.delete(name.toUpperCase());
      draft.set("B", `${draft.get("A")} ${draft.has("x")}`);
      draft.append("cookie", "b=2");
    });
    same(result({ a: "1", x: "drop", y: "drop", cookie: "a=1" }, [rule]), {
      a: "1",
      b: "1 false",
      cookie: "a=1; b=2",
    });
    const unsafe = R.custom("unsafe", (draft) => draft.set("a", "1\n2"));
    same(await rejection({}, [unsafe]), ["unsafe_value", "a"]);
  },
  "fromHeader reads the header as it stands, and maps only a present value"() {
    const never = () => assert.fail("mapped");
    const rules = [
      R.set("a", "new"),
      R.set(
        "b",
        R.fromHeader("A", (value) => `${value}!`),
      ),
      R.set({ c: R.fromHeader("blank", never), d: R.fromHeader("absent", never) }),
    ];
    same(result({ a: "old", blank: "", d: "x" }, rules), { a: "new", b: "new!", blank: "" });
  },
  async "fromQuery takes the first present parameter and refuses differing repeats"() {
    const rules = [R.set("a", R.fromQuery(["T", "t"]))];
    same(result({}, rules, "/?t=2&T=1"), { a: "1" });
    same(result({}, rules, "/?T=+&t=a+b%21&t=a%20b!"), { a: "a b!" });
    same(result({ a: "client" }, rules, "/?other=1"), {});
    same(await rejection({}, rules, "/?t=1&t=2"), ["conflict", "t"]);
    same(result({}, [R.removeQuery("t"), rules], "/?t=1"), { a: "1" });
  },
  "fromCookie takes the first cookie, unquoted and decoded where valid"() {
    const read = (cookie) => result({ cookie }, [R.set("a", R.fromCookie("sid"))]).a;
    const cookies = ["xsid=0; SID=0;sid=1; sid=2", 'sid="a%20b=="', "sid=100%", "sid=a+b", "sid"];
    same(cookies.map(read), ["1", "a b==", "100%", "a+b", undefined]);
    same(result({}, [R.set("cookie", "sid=1"), R.set("a", R.fromCookie("sid"))]).a, "1");
  },
  "json is ASCII and reads back"() {
    const data = { name: "测试 Marić 🙂", odd: "\x7f\n\u2028\ud800é" };
    assert.match(R.json(data), /^[ -~]+$/);
    same(JSON.parse(result({}, [R.set("a", R.json(data))]).a), data);
  },
  "a RegExp matches names in any case"() {
    const sent = { "x-internal-a": "1", accept: "2" };
    for (const pattern of [/^X-Internal-/, /^X-INTERNAL-/g, /[X]-/iy]) {
      same(result(sent, [R.remove(pattern)]), { accept: "2" });
      same(result(sent, [R.keepOnly(pattern)]), { "x-internal-a": "1" });
    }
  },
  "remove, keepOnly and removeQuery take a list"() {
    const sent = { a: "1", b: "2", "x-c": "3", d: "4" };
    same(result(sent, [R.remove(["A", "x-*"], /b/)]), { d: "4" });
    same(result(sent, [R.keepOnly(["A", /^x-/])]), { a: "1", "x-c": "3" });
    same(R.rewrite(get({}, "/?a&b&c"), [R.removeQuery(["a", "c"])]).url, "https://api.example/?b");
  },
  "removeCookie drops cookies by name, glob or RegExp, and leaves the others as they are"() {
    const left = (cookie, ...patterns) => result({ cookie }, [R.removeCookie(...patterns)]).cookie;
    same(
      left('sid=1; SID=2;a="%7e b";  sid = 3; xsid=sid=4', "sid"),
      'SID=2;a="%7e b"; xsid=sid=4',
    );
    same(left("_ga=1; _ga_X=2; _GA=3; t1=4; T1=5", ["_ga*"], /^t\d/g), "_GA=3; T1=5");
    same([left("sid=1; sid;", "sid"), left("a=1;;b=2", "sid")], [undefined, "a=1;;b=2"]);
    same(result({}, [R.removeCookie("*")]), {});
  },
  "isPreflight needs the method and both headers"() {
    const both = { origin: "https://a.example", "access-control-request-method": "PUT" };
    const holds = (method, without) => {
      const request = R.withHeaders(
        new Request("https://api.example/", { method, headers: both }),
        without,
      );
      return R.isPreflight({ request });
    };
    const partial = Object.keys(both).map((name) => holds("OPTIONS", { [name]: null }));
    same([holds("OPTIONS", {}), holds("GET", {}), ...partial], [true, false, false, false]);
  },
  "fromCookie takes off only a pair of quotes, and finds no value in a bare name"() {
    const read = (cookie) => result({ cookie }, [R.set("a", R.fromCookie("sid"))]).a;
    same(['sid=x"1"', 'sid="1"x', "sidx; sid=1"].map(read), ['x"1"', '"1"x', "1"]);
    same(result({ cookie: "a=1;; sid=1; b=2" }, [R.removeCookie("sid")]).cookie, "a=1; b=2");
  },
  "a view lists what is there now, once each, in order"() {
    const list = R.set("all", ({ headers }) => [...headers].join(";"));
    const rules = [R.set("c", "1"), R.set("a", "1"), R.set("a", "2"), R.remove("d"), list];
    same(result({ b: "1", d: "1" }, rules).all, "a,2;b,1;c,1");
  },
  "text that a header holds now, or held at first, is never refused"() {
    const odd = "a\x01b";
    const moved = [R.remove("a"), R.set("b", ({ request }) => request.headers.get("a"))];
    const joined = [R.append("a", "c"), R.rename("a", "c"), R.set("b", R.fromHeader("c"))];
    same(
      [moved, joined].map((rules) => result({ a: odd }, rules).b),
      [odd, `${odd}, c`],
    );
  },
};
