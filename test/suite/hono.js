// What Hono's adapter keeps between middlewares, and what it shows when the rules fail.
import { Hono } from "hono";
import { validator } from "hono/validator";
import * as R from "reheader";
import { reheader } from "reheader/hono";
import { get, same } from "./kit.js";

const show = (c) => c.json({ ...c.req.header(), ...c.req.query() });
const fail = R.custom("fail", () => {
  throw new Error("a rule failed");
});

/** What the handler, or else `onError`, sees. A function of the request replaces it. */
async function seen(headers, ...layers) {
  const app = new Hono().onError((_error, c) => show(c));
  for (const layer of layers) {
    if (Array.isArray(layer)) app.use(reheader(layer));
    else {
      app.use((c, next) => {
        c.req.raw = layer(c.req.raw);
        return next();
      });
    }
  }
  return (await app.get("/", show).fetch(get(headers, "/?t=1"))).json();
}
const withFields = (headers) => (request) => new Request(request.url, { headers });
const [nobody, ann] = [R.trusted("x-login", null), R.trusted("x-login", "ann")];
const forged = { "x-login": "admin", x_login: "admin", "x-user": "admin" };

export default {
  async "onError sees nothing that a later rule would have cleared"() {
    const rules = [
      fail,
      R.set("a", "1"),
      R.alias("x-login", "x-user"),
      nobody,
      R.removeQuery("t"),
      R.removeCookie("sid"),
      R.forwarded(),
    ];
    const sent = { ...forged, a: "client", cookie: "sid=1; b=2", "x-real-ip": "1" };
    same(await seen(sent, rules), { cookie: "b=2" });
  },
  async "a replaced request cannot bring a forged value back, and loses nothing else"() {
    const back = withFields({ ...forged, other: "admin" });
    const sent = { ...forged, other: "admin" };
    same(await seen(sent, [ann, R.remove("other")], back), {
      "x-login": "ann",
      "x-user": "admin",
      other: "admin",
      t: "1",
    });
    const aliased = await seen(
      { "x-user": "admin" },
      [R.alias("x-login", "x-user")],
      [nobody],
      withFields(forged),
    );
    same([aliased["x-login"], aliased["x-user"]], [undefined, undefined]);
  },
  async "a value that the server gave can be put back or replaced"() {
    same((await seen(forged, [ann], [nobody], withFields({ "x-login": "ann" })))["x-login"], "ann");
    same((await seen(forged, [ann], withFields({ "x-login": "bob" })))["x-login"], "bob");
    const vouch = (request) => R.rewrite(new Request(request), [R.trusted("x-login", "admin")]);
    same((await seen(forged, [nobody], vouch))["x-login"], "admin");
  },
  async "trust and aliases of a replaced request join those before it"() {
    const own = (request) =>
      R.rewrite(new Request(request), [R.trusted("x-role", null), R.alias("a", "b")]);
    const later = [
      R.rename("x-user", "x-login"),
      R.rename("c", "x-role"),
      R.trusted(["a", "d"], () => null),
    ];
    const sent = { "x-user": "admin", b: "admin", c: "admin", e: "admin" };
    same(await seen(sent, [nobody, R.alias("d", "e")], own, later), { t: "1" });
  },
  async "what a validator took before the rules follows their result"() {
    const targets = ["header", "cookie", "query"];
    const app = new Hono();
    for (const target of targets)
      app.use(validator(target, (data) => ({ ...data, ...(data.n && { n: 1 }) })));
    app.use(reheader([ann, R.removeCookie("sid"), R.removeQuery("t"), R.set("n", "1")]));
    app.get("/", (c) => c.json(targets.map((target) => c.req.valid(target))));
    const response = await app.fetch(
      get({ "x-login": "admin", x_login: "admin", n: "1", cookie: "sid=1; a=2" }, "/?t=1&x=2"),
    );
    same(await response.json(), [
      { cookie: "a=2", n: 1, "x-login": "ann" },
      { a: "2" },
      { x: "2" },
    ]);
  },
};
