import { assert } from "chai";
import * as R from "reheader";
import { get, post, same, thrown } from "./kit.js";

export default {
  async "there is one step for each change, and the body is left alone"() {
    const input = post({ old: "k", same: "1", "x-1": "1" }, "kept");
    const { steps, error } = await R.explain(input, [
      R.alias("new", "old"),
      R.set("same", "1"),
      R.remove("absent", "x-*"),
      R.when(async () => true, [R.custom("mine", (draft) => draft.append("new", "2"))]),
    ]);
    same(steps, [
      { rule: "alias(new, old)", header: "new", before: null, after: "k" },
      { rule: "remove(absent, x-*)", header: "x-1", before: "1", after: null },
      { rule: "mine", header: "new", before: "k", after: "k, 2" },
    ]);
    same([error, await input.text()], [undefined, "kept"]);
  },
  async "a rule that runs twice gives two steps"() {
    const rule = R.append("a", "1");
    const { steps } = await R.explain(get(), [rule, rule]);
    same(
      steps.map(({ after }) => after),
      ["1", "1, 1"],
    );
  },
  async "a rejection is reported, and any other error is thrown"() {
    const { steps, error } = await R.explain(get(), [
      R.set("a", "1"),
      R.required("b"),
      R.remove("a"),
    ]);
    same([steps.length, error.code], [1, "missing"]);
    const failure = new Error("mine");
    const rules = [R.set("a", () => Promise.reject(failure))];
    assert.strictEqual(await thrown(() => R.explain(get(), rules)), failure);
  },
  async "credentials are masked wherever the rules carry them"() {
    const sent = {
      authorization: "Bearer SECRET1",
      cookie: "sid=SECRET2",
      "x-key": "SECRET3",
      x_login: "SECRET4",
    };
    const rules = [
      R.set(
        "a",
        R.fromQuery("t", (token) => token.toLowerCase()),
      ),
      R.rename("a", "b"),
      R.set("c", R.fromCookie("sid")),
      R.set("d", ({ headers }) => headers.get("authorization").slice(7)),
      R.set("e", ({ url }) => `token ${url.searchParams.get("t")}`),
      R.rename("x-key", "authorization"),
      R.set("x-login", "SECRET6"),
      R.trusted("x-login", () => "SECRET7"),
      R.alias("x-login", "x-user"),
      R.remove("cookie"),
      R.set("plain", "shown"),
    ];
    const masked = await R.explain(get(sent, "/?t=SECRET5"), rules);
    assert.notMatch(JSON.stringify(masked) + masked, /secret/i);
    same(masked.steps.at(-1).after, "shown");
    const revealed = await R.explain(get(sent, "/?t=SECRET5"), rules, { reveal: true });
    same(new Set(JSON.stringify(revealed).match(/SECRET\d/g)).size, 7);
    same(revealed.steps.length, masked.steps.length);
  },
  async "printed, it is a table"() {
    const rules = [R.rename("a", "bb"), R.required("c")];
    same(String(await R.explain(get({ a: "\x1b[0m" }), rules)).split("\n"), [
      "rule           header  before       after",
      'rename(a, bb)  a       "\\u001b[0m"  -',
      'rename(a, bb)  bb      -            "\\u001b[0m"',
      "400 missing: A required header is missing. Send c.",
    ]);
  },
  async "a secret is masked in each spelling that a callback can copy"() {
    const sent = { cookie: 'a=%; sid="s%3Aab%2fcd+e"; b=%ff' };
    const copies = [
      "s%3Aab%2fcd+e",
      "id s:ab/cd+e.",
      "s%3Aab%2Fcd%2Be",
      "ss:as:ab/cd+e",
      "t%20u%2Fv",
      "later",
    ];
    const rules = [
      R.append("cookie", "c=later"),
      copies.map((text, index) => R.set(`copy-${index}`, () => text)),
      R.set("plain", "s:ab/c"),
    ];
    const { steps } = await R.explain(get(sent, "/?t=t+u/v"), rules);
    same(
      steps.map(({ after }) => after),
      ["***", ...copies.map(() => "***"), "s:ab/c"],
    );
  },
  async "one long value does not widen the whole table"() {
    const rules = [R.remove("a", "b")];
    const lines = String(await R.explain(get({ a: "x".repeat(500), b: "1" }), rules)).split("\n");
    same(lines[2], 'remove(a, b)  b       "1"     -');
  },
  async "a changed URL is shown, with its secrets masked"() {
    const rules = [
      R.removeQuery("t"),
      R.removeQuery("absent"),
      R.publicUrl("https://shop.example"),
    ];
    const input = get({ cookie: "sid=SECRET1" }, "/a/SECRET1?t=SECRET2&x=1&SECRET3");
    const masked = await R.explain(input, rules);
    same(masked.url, {
      rule: "removeQuery, publicUrl",
      before: "https://api.example/a/***?t=***&x=***&***",
      after: "https://shop.example/a/***?x=***&***",
    });
    assert.match(String(masked), /^removeQuery, publicUrl +\(URL\) +"https:.* "https:\/\/shop/m);
    same((await R.explain(input, rules, { reveal: true })).url.before, input.url);
    assert.notProperty(await R.explain(input, [R.removeQuery("absent")]), "url");
  },
};
