// The text that users read: labels in explain, rejections, and the errors for their mistakes.
import { assert } from "chai";
import * as R from "reheader";
import { get, result, same, thrown } from "./kit.js";

export default {
  async "explain labels a rule with its names, and never a value"() {
    const labels = [
      [R.append("a", "v"), "append(a)"],
      [R.setDefault("z", R.fromHeader("a")), "setDefault(z, fromHeader(a))"],
      [R.set({ z: R.fromQuery(["p", "q"]) }), "set(z, fromQuery(p, q))"],
      [R.set("z", R.fromCookie("c")), "set(z, fromCookie(c))"],
      [R.set("z", R.clientAddress({ trust: 0 })), "set(z, clientAddress)"],
      [R.update("a", () => "v"), "update(a)"],
      [R.trusted(["a", "b"], () => null), "trusted(a, b)"],
      [R.keepOnly("x", "y"), "keepOnly(x, y)"],
      [R.removeCookie("c", "d"), "removeCookie(c, d)"],
      [R.stripHopByHop(), "stripHopByHop"],
      [R.forwarded(), "forwarded"],
      [R.publicUrl({ trust: 1 }), "publicUrl"],
    ];
    const input = get({ a: "1", cookie: "c=1", te: "x", "x-forwarded-host": "b" }, "/?q=1");
    for (const [rule, label] of labels) {
      same((await R.explain(input, [rule], { remoteAddress: "10.0.0.1" })).steps[0].rule, label);
    }
  },
  async "a rejection says what is wrong and what to do"() {
    const details = [
      [R.required(["x", "y"]), "A required header is missing. Send x and y."],
      [R.oneOf(["x", "y"]), "A required header is missing. Send exactly one of x, y."],
      [R.oneOf(["a", "b"]), "These headers conflict. Send exactly one of a, b."],
      [R.validate("a", /x/), "The header a is invalid. Correct its value."],
      [R.alias("a", "b", { onConflict: "reject" }), 'The headers a, b differ. Send only "a".'],
      [R.set("x", R.fromQuery("q")), 'The query parameter "q" has differing values. Send it once.'],
      [
        R.set("x", () => "x".repeat(200_000)),
        'The value for "x" is over 128 KiB. Send it in the body.',
      ],
      [R.publicUrl({ trust: 0, hosts: [] }), "The header host is invalid. Correct its value."],
    ];
    for (const [rule, detail] of details) {
      same((await thrown(() => result({ a: "1", b: "2" }, [rule], "/?q=1&q=2"))).message, detail);
    }
    const { message, names } = new R.HeaderError({ code: "invalid" });
    same([message, names], ["The request's headers were rejected: invalid.", []]);
  },
  async "a rejection does not ask the client for a trusted header"() {
    const cure = "Only the server can set x-login, so check your credentials.";
    const details = [
      [R.required("x-login"), cure],
      [R.required(["x-login", "x"]), `Send x. ${cure}`],
      [R.required("x"), "Send x."],
      [R.required("x_login"), cure.replace("-", "_")],
      [[R.alias("x-login", "x-user"), R.required("x-user")], cure.replace("login", "user")],
      [R.oneOf(["x-login", "x", "y"]), `Send exactly one of x, y. ${cure}`],
    ];
    for (const [rule, detail] of details) {
      const rules = [R.trusted("x-login", null), rule];
      const { message, code, status } = await thrown(() => result({ "x-login": "admin" }, rules));
      same([message, code, status], [`A required header is missing. ${detail}`, "missing", 400]);
    }
  },
  "a mistake says what was expected and what came"() {
    const later = async () => true;
    const mistakes = [
      [() => R.remove(null), /^Expected a header name, but got null\.$/],
      [() => R.set("a", Number.NaN), /but got NaN\.$/],
      [() => R.rewrite(undefined, []), /a Request, but got undefined\. The request is the first/],
      [() => R.required("a", { status: 600 }), /400 to 599/],
      [() => R.validate("a"), /RegExp/],
      [() => R.alias("a", "b", { onLegacy: "log" }), /function for onLegacy/],
      [() => R.fromQuery([]), /empty/],
      [() => R.removeQuery(7), /parameter name/],
      [() => R.removeCookie(7), /cookie name/],
      [() => R.trusted(["a", "b*"], () => null), /globs/],
      [() => R.publicUrl("xhttps://a.example"), /origin/],
      [() => R.forwarded({ trust: [7] }), /a string in the list/],
      [() => R.forwarded({ trust: ["a/10.0.0.1"] }), /cannot be in trust/],
      [() => R.forwarded({ trust: R.remove("a") }), /in one list/],
      [() => R.rewrite(get(), [], undefined, R.remove("a")), /in one list/],
      [() => result({}, [R.unless(later, [])]), /^unless met a promise/],
      [() => result({ a: "1" }, [R.validate("a", later)]), /^validate\(a\) met a promise/],
    ];
    for (const [call, message] of mistakes) assert.throws(call, TypeError, message, `${call}`);
  },
};
