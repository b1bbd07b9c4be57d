// The step that all adapters share, through the generic one.
import { assert } from "chai";
import { Hono } from "hono";
import * as R from "reheader";
import * as bun from "reheader/bun";
import * as deno from "reheader/deno";
import * as hono from "reheader/hono";
import * as workers from "reheader/workers";
import { get, same, thrown } from "./kit.js";

const unreachable = () => assert.fail("the handler ran");

const vary = (rules, value, options) =>
  R.reheader(
    rules,
    () => new Response("", { headers: { vary: value } }),
    options,
  )(get()).headers.get("vary");

export default {
  "it stays synchronous and passes this and the other arguments"() {
    const app = {
      name: "app",
      fetch: R.reheader([R.set("a", ({ context }) => context)], function (request, ...rest) {
        return [this.name, request.headers.get("a"), ...rest];
      }),
    };
    same(app.fetch(get(), "x", "y"), ["app", "x, y", "x", "y"]);
  },
  async "a rejection is a problem response, from sync and async rules"() {
    same(R.reheader([R.required("a")], unreachable)(get()).status, 400);
    const rules = [R.set("b", async () => "1"), R.required("a")];
    same((await (await R.reheader(rules, unreachable)(get())).json()).names, ["a"]);
  },
  async "onReject answers instead, or only watches"() {
    const onReject = async (error, { url }) => new Response(error.code + url.pathname);
    const answer = (options) => R.reheader([R.required("a")], unreachable, options)(get());
    same(await (await answer({ onReject })).text(), "missing/");
    same(answer({ onReject() {} }).status, 400);
  },
  async "a HeaderError from the handler is the handler's own business"() {
    const error = new R.HeaderError({ code: "invalid" });
    const fail = () => {
      throw error;
    };
    for (const value of ["1", async () => "1"]) {
      assert.strictEqual(await thrown(() => R.reheader([R.set("a", value)], fail)(get())), error);
    }
  },
  "Vary gains the names that can fill it"() {
    same(vary([R.alias("a", ["b", "c"])], "Accept, A"), "Accept, A, b, c");
    same(vary([R.alias("a", "b")], "b"), "b, a");
    same(vary([R.rename("b", "a")], "a"), "a, b");
    same(vary([R.set({ a: R.fromHeader("b") })], "a"), "a, b");
    same(vary([R.trusted("a", R.fromCookie("sid"))], "a"), "a, cookie");
    same(vary([R.trusted(["a", "b"], R.fromCookie("sid", JSON.parse))], "b"), "b, cookie");
  },
  "Vary follows chains and branches that did not run"() {
    const rules = [
      R.setDefault("c", R.fromCookie("c")),
      R.when(() => false, [R.rename("c", "b")]),
      R.alias("a", "b"),
    ];
    same(vary(rules, "a"), "a, b, c, cookie");
  },
  "Vary is left alone for *, the query, other names and vary: false"() {
    const rules = [R.alias("a", "b"), R.rename("c", "d"), R.set("q", R.fromQuery("q"))];
    for (const value of ["*", "a, *", "q", "c", "a,B"]) same(vary(rules, value), value);
    same(vary(rules, "a", { vary: false }), "a");
  },
  async "other results pass through as they are"() {
    for (const value of [
      new Response(),
      Response.redirect("https://a.example/"),
      undefined,
      { a: 1 },
    ]) {
      assert.strictEqual(await R.reheader([R.alias("a", "b")], async () => value)(get()), value);
    }
  },
  "a subclass keeps its members, and they read the new headers"() {
    const state = Symbol("state");
    class Rich extends Request {
      [state] = "kept";
      get summary() {
        return [this[state], this.headers.get("a")];
      }
    }
    const input = new Rich("https://api.example/", { headers: { a: "client" } });
    same(R.reheader([R.set("a", "server")], ({ summary }) => summary)(input), ["kept", "server"]);
  },
  "attachments are kept, but none that leads back to the client's headers"() {
    const input = Object.assign(get({ a: "client" }), { user: "ann" });
    input.raw = input;
    const seen = R.reheader([R.remove("a")], (request) => request)(input);
    same([seen.user, seen.raw], ["ann", undefined]);
    seen.user = "bob";
    same([seen.user, input.user], ["bob", "ann"]);
  },
  async "every form of every adapter takes onReject and vary"() {
    const fetch = () => new Response("", { headers: { vary: "a" } });
    class Entrypoint {
      fetch = fetch;
    }
    const forms = [
      (rules, options) => bun.reheader(rules, fetch, options),
      (rules, options) => bun.reheader(rules, { fetch }, options).fetch,
      (rules, options) =>
        bun.reheader(rules, { static: { "/": fetch }, fetch }, options).static["/"],
      (rules, options) => deno.reheader(rules, fetch, options),
      (rules, options) => deno.reheader(rules, { handler: fetch }, options).handler,
      (rules, options) => workers.reheader(rules, { fetch }, options).fetch,
      (rules, options) => new (workers.reheader(rules, Entrypoint, options))().fetch,
      (rules, options) => (request) => workers.pages(rules, options)({ request, next: fetch }),
      (rules, options) => new Hono().use(hono.reheader(rules, options)).get("/", fetch).fetch,
    ];
    const rules = [R.alias("a", "b"), R.required("a")];
    const options = { vary: false, onReject: () => new Response("", { status: 418 }) };
    for (const form of forms) {
      const seen = async (handler) => [
        (await handler(get())).status,
        (await handler(get({ b: "1" }))).headers.get("vary"),
      ];
      same(
        [await seen(form(rules)), await seen(form(rules, options))],
        [
          [400, "a, b"],
          [418, "a"],
        ],
        `${form}`,
      );
    }
    assert.throws(() => R.reheader([], fetch, { onReject: "log" }), TypeError, /onReject/);
    assert.throws(() => hono.reheader([], { onReject: "log" }), TypeError, /onReject/);
  },
};
