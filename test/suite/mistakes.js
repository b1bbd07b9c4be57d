// What a caller can get wrong without a type checker.
import { assert } from "chai";
import { Hono } from "hono";
import * as R from "reheader";
import * as bun from "reheader/bun";
import * as deno from "reheader/deno";
import { forward } from "reheader/forward";
import * as hono from "reheader/hono";
import * as workers from "reheader/workers";
import { get, thrown } from "./kit.js";

const rule = R.set("t", "1");
const guard = R.trusted("x-login", null);
const fetch = () => new Response();
const yes = () => true;

/** Each function with a full list of good arguments, and the first place where no rule belongs. */
const CALLS = [
  [R.set, ["a", "1"], 1],
  [R.set, [{ a: "1" }], 1],
  [R.append, ["a", "1"], 1],
  [R.setDefault, ["a", "1"], 1],
  [R.update, ["a", yes], 1],
  [R.rename, ["a", "b"], 2],
  [R.alias, ["a", "b", {}], 2],
  [R.required, ["a", {}], 1],
  [R.oneOf, [["a"], {}], 1],
  [R.validate, ["a", yes, {}], 1],
  [R.trusted, ["a", null], 1],
  [R.trusted, [["a"], yes], 1],
  [R.custom, ["a", yes], 1],
  [R.when, [yes, rule], 2],
  [R.unless, [yes, [rule]], 2],
  [R.stripHopByHop, [], 0],
  [R.forwarded, [{}], 0],
  [R.publicUrl, [{ trust: 1 }], 0],
  [R.publicUrl, ["https://a.example"], 1],
  [R.clientAddress, [{ trust: 1 }], 0],
  [R.removeCookie, ["a"], 0],
  [R.fromHeader, ["a", yes], 1],
  [R.fromQuery, ["a", yes], 1],
  [R.fromCookie, ["a", yes], 1],
  [R.withHeaders, [get(), {}], 2],
  [R.rewrite, [get(), rule, {}], 2],
  [R.rewriteAsync, [get(), rule, {}], 2],
  [R.explain, [get(), rule, {}], 2],
  [R.reheaderFetch, [rule, fetch], 1],
  [forward, [get(), "http://127.0.0.1:1", rule, { fetch }], 3],
  [R.reheader, [rule, fetch, {}], 1],
  [hono.reheader, [rule, {}], 1],
  [bun.reheader, [rule, fetch, {}], 1],
  [deno.reheader, [rule, fetch, {}], 1],
  [workers.reheader, [rule, { fetch }, {}], 1],
  [workers.pages, [rule, {}], 1],
];

export default {
  async "no function ignores a rule"() {
    for (const [call, args, first] of CALLS) {
      for (let place = first; place <= args.length; place++) {
        for (const stray of [guard, [false, [guard]]]) {
          const error = await thrown(() => call(...args.slice(0, place), stray));
          assert.instanceOf(error, TypeError);
          assert.match(error.message, /in one list/, `${call.name}, argument ${place}`);
        }
      }
    }
    assert.throws(() => R.rewrite(get(), [R.custom("a", () => guard)]), TypeError, /in one list/);
    assert.throws(() => hono.reheader([], { rules: [guard] }), TypeError, /in one list/);
    assert.throws(() => R.when(guard, [rule]), TypeError, /in one list/);
    assert.throws(() => R.set({ a: guard }), TypeError, /in one list/);
  },
  async "a likely mistake names its cure"() {
    let c;
    await new Hono()
      .get("/", (context) => {
        c = context;
        return c.text("");
      })
      .request("/");
    function plain() {}
    const mistakes = [
      [() => R.reheader([rule]), /reheader\/hono.*reheader\/node/],
      [() => R.reheader([rule], { vary: false }), /reheader\/hono/],
      [() => R.reheader([rule], { fetch }), /reheader\/workers.*reheader\/bun.*reheader\/deno/],
      [() => R.reheader([rule], fetch)(c, fetch), /reheader\/hono/],
      [() => R.reheader(fetch, [rule]), /rules come before/],
      [() => bun.reheader({ fetch }, [rule]), /rules come before/],
      [() => deno.reheader(fetch, [rule]), /rules come before/],
      [() => workers.reheader({ fetch }, [rule]), /rules come before/],
      [() => R.rewrite([rule], get()), /request is the first/],
      [() => R.withHeaders({ a: "1" }, get()), /request is the first/],
      [() => hono.reheader([rule], fetch), /app\.use\(reheader\(rules\)\)/],
      [() => hono.reheader([rule], new Hono()), /app\.use\(reheader\(rules\)\)/],
      [() => workers.reheader([rule], plain), /\{ fetch: handler \}/],
      [() => workers.reheader([rule], fetch), /\{ fetch: handler \}/],
      [() => R.rewrite(Promise.resolve(get()), [rule]), /Await/],
      [() => R.rewrite({ headers: {}, rawHeaders: [] }, [rule]), /^(?!.*Hono).*reheader\/node/],
      [() => R.rewrite({ headers: {}, raw: { rawHeaders: [] } }, [rule]), /reheader\/node/],
      [() => R.rewrite(c, [rule]), /c\.req\.raw.*reheader\/hono/],
      [() => R.rewrite(c.req, [rule]), /c\.req\.raw/],
    ];
    for (const [call, cure] of mistakes) assert.throws(call, TypeError, cure, `${call}`);
  },
};
