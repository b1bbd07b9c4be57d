import { assert } from "chai";
import * as R from "reheader";
import { get, headersOf, rejection, result, same, thrown } from "./kit.js";

const nobody = R.trusted("X-Login", () => null);
const ann = R.trusted("X-Login", () => "ann");
const forged = { "x-login": "admin", x_login: "admin", "X.LOGIN": "admin" };
const claims = {
  forwarded: "for=192.0.2.1",
  "x-forwarded-for": "192.0.2.1",
  "x-forwarded-host": "site.example",
  "x-forwarded-proto": "http",
  "x-forwarded-prefix": "/admin",
  "x-real-ip": "192.0.2.1",
};
const peer = { remoteAddress: "203.0.113.9" };
const truth = {
  "x-forwarded-for": "203.0.113.9",
  "x-forwarded-host": "api.example",
  "x-forwarded-proto": "https",
};

export default {
  "with no user, the client's identity and its look-alikes are gone"() {
    same(result({ ...forged, xlogin: "other" }, [nobody]), { xlogin: "other" });
    same(result(forged, [ann]), { "x-login": "ann" });
  },
  "a name with underscores or several separators clears every spelling"() {
    const sent = { "x-user-id": "1", "x_user.id": "1", "x.user-id": "1" };
    same(result(sent, [R.trusted("X_User_Id", "7")]), { x_user_id: "7" });
  },
  "so does a name with many separators"() {
    const sent = { "a_b.c-d_e": "1", "a-b-c-d-e": "1", "a-b-c-d-f": "1" };
    same(result(sent, [R.trusted("a-b-c-d-e", null)]), { "a-b-c-d-f": "1" });
  },
  "repeated values are all cleared"() {
    same(
      result(
        ["x-login", "X-Login"].map((name) => [name, "admin"]),
        [ann],
      ),
      { "x-login": "ann" },
    );
  },
  "the resolver does not see the client's claim in headers"() {
    same(result(forged, [R.trusted("x-login", R.fromHeader("x-login"))]), {});
  },
  "Connection cannot name the identity"() {
    const connection = (value) => result({ connection: value }, [ann]).connection;
    same(connection("close,X-Login , x_login, x-hop"), "close, x-hop");
    same(connection('x-login,"x-login";q=1'), undefined);
  },
  "a malformed Connection is no error"() {
    for (const connection of [",,,", 'a b;"c", (x)\x01, é', "", "x-login, \x01"]) {
      same(result({ connection }, [ann, R.stripHopByHop()]), { "x-login": "ann" });
    }
  },
  "an alias on a trusted name holds the trusted value or nothing, in either order"() {
    const sent = { ...forged, "x-user": "admin", x_user: "admin", connection: "x-user" };
    for (const alias of [R.alias("x-login", "x-user"), R.alias("x-user", "x-login")]) {
      for (const order of [(rule) => [alias, rule], (rule) => [rule, alias]]) {
        same(result(sent, order(nobody)), {});
        same(result(sent, order(ann)), { "x-login": "ann", "x-user": "ann" });
      }
    }
  },
  "trust spreads along a chain of aliases, and respects keep: false"() {
    const [near, far] = [R.alias("x-login", "a"), R.alias("a", "b")];
    for (const rules of [
      [far, near, ann],
      [far, ann, near],
      [ann, near, far],
    ]) {
      same(result({ b: "admin" }, rules), { "x-login": "ann", a: "ann", b: "ann" });
    }
    const drop = R.alias("x-login", "a", { keep: false });
    for (const rules of [
      [drop, ann],
      [ann, drop],
    ]) {
      same(result({ a: "admin" }, rules), { "x-login": "ann" });
    }
  },
  "no later rename or value helper refills a trusted name"() {
    const sent = { other: "admin", cookie: "u=admin" };
    const refills = ["x-login", "x_login"].flatMap((name) => [
      R.rename("other", name),
      R.set(name, R.fromHeader("other")),
      R.setDefault(name, R.fromQuery("u")),
      R.append(name, R.fromCookie("u")),
    ]);
    const left = (rules) => result(sent, [rules, R.remove("other", "cookie")], "/?u=admin");
    for (const refill of refills) {
      same([left([nobody, refill]), left([ann, refill])], [{}, { "x-login": "ann" }]);
    }
  },
  "the server can still write a trusted name"() {
    same(result(forged, [nobody, R.setDefault("x-login", "guest")]), { "x-login": "guest" });
    const rules = [nobody, R.trusted("x-admin", "bob"), R.rename("x-admin", "x-login")];
    same(result(forged, rules), { "x-login": "bob" });
  },
  "trust and aliases hold across two rewrites"() {
    const alias = R.alias("x-login", "x-user");
    for (const rules of [
      [nobody, alias],
      [alias, nobody],
      [nobody, R.rename("x-user", "x-login")],
    ]) {
      const output = rules.reduce(
        (request, rule) => R.rewrite(request, [rule]),
        get({ "x-user": "admin" }),
      );
      same(headersOf(output), {});
    }
  },
  "a resolver for several names may return some, none or too many"() {
    const sent = { "x-login": "admin", "x-role": "admin" };
    const left = (record) => result(sent, [R.trusted(["x-login", "X-Role"], () => record)]);
    same(left({ "X-LOGIN": "ann", other: {} }), { "x-login": "ann" });
    same(left(new Headers({ "x-role": "user" })), { "x-role": "user" });
    same([left(null), left(undefined), left({})], [{}, {}, {}]);
    for (const bad of ["ann", ["ann"], true]) assert.throws(() => left(bad), TypeError);
  },
  async "a resolver that throws stops the request"() {
    const failure = new Error("auth is down");
    const rules = [R.trusted("x-login", () => Promise.reject(failure))];
    const handler = R.reheader(rules, () => assert.fail("the handler ran"));
    assert.strictEqual(await thrown(() => handler(get(forged))), failure);
  },
  async "a forged header does not satisfy required after trusted"() {
    same(await rejection(forged, [nobody, R.required("x-login")]), ["missing", "x-login"]);
  },
  "stripHopByHop removes the standard ones and those that Connection names"() {
    const names =
      "keep-alive proxy-connection proxy-authenticate proxy-authorization te trailer transfer-encoding upgrade x-hop";
    const sent = Object.fromEntries(names.split(" ").map((name) => [name, "1"]));
    same(result({ ...sent, connection: "X-Hop", a: "1" }, [R.stripHopByHop()]), { a: "1" });
  },
  "stripHopByHop spares what an earlier rule wrote"() {
    const sent = { connection: "x-tenant, x-login, close" };
    const written = [R.set({ "x-tenant": "acme", te: "trailers" }), ann];
    const kept = { "x-tenant": "acme", "x-login": "ann" };
    same(result(sent, [written, R.stripHopByHop()]), { ...kept, te: "trailers" });
    const later = R.rewrite(R.rewrite(get(sent), written), [R.stripHopByHop()]);
    same(headersOf(later), { ...kept, te: "trailers" });
  },
  "stripHopByHop does not split an alias"() {
    const rules = [R.alias("a", "b"), R.stripHopByHop()];
    same(result({ a: "1", connection: "a" }, rules), { a: "1", b: "1" });
  },
  "forwarded leaves a trusted name alone"() {
    const rules = [R.trusted("x-forwarded-host", "shop.example"), R.forwarded()];
    same(result(claims, rules, "/", peer), { ...truth, "x-forwarded-host": "shop.example" });
  },
  "forwarded does not believe an untrusted client"() {
    const sent = { ...claims, x_forwarded_for: "192.0.2.1", connection: "x-forwarded-for" };
    same(result(sent, [R.forwarded()], "/", peer), truth);
    same(result(sent, [R.forwarded({ trust: () => false })], "/", peer), truth);
    same(result(sent, [R.forwarded()])["x-forwarded-for"], undefined);
  },
  "forwarded extends the chain of a trusted proxy"() {
    const trust = ({ remoteAddress }) => remoteAddress === peer.remoteAddress;
    same(result({ ...claims, x_real_ip: "1" }, [R.forwarded({ trust })], "/", peer), {
      ...claims,
      "x-forwarded-for": "192.0.2.1, 203.0.113.9",
    });
    same(result({}, [R.forwarded({ trust: true })], "/", peer), truth);
  },
  "forwarded keeps what the server set, but not the client's text in another form"() {
    const rules = [
      R.set("x-forwarded-prefix", "/api"),
      R.append("x-real-ip", "more"),
      R.rename("port", "x-forwarded-port"),
      R.forwarded(),
    ];
    same(result({ ...claims, port: "1" }, rules, "/", peer), {
      ...truth,
      "x-forwarded-prefix": "/api",
    });
  },
  "what the server set survives stripHopByHop and forwarded in a later rewrite"() {
    const written = {
      "proxy-authorization": "Basic a",
      te: "trailers",
      "x-forwarded-prefix": "/a",
    };
    const later = [R.stripHopByHop(), R.forwarded()];
    const sent = { connection: "x-login, close", upgrade: "h2c" };
    const first = R.rewrite(R.rewrite(get(sent), [R.set(written), nobody]), [R.remove("a")]);
    same(headersOf(R.rewrite(first, later, peer)), { ...written, ...truth });
  },
  "a header that other code changed since is no longer the server's"() {
    const first = R.rewrite(get(), [R.set("te", "trailers"), R.remove("upgrade")]);
    first.headers.set("te", "gzip");
    first.headers.set("upgrade", "h2c");
    same(headersOf(R.rewrite(first, [R.stripHopByHop()])), {});
  },
  "trust leaves an unrelated alias alone, before or after it"() {
    const alias = R.alias("a", "b");
    for (const rules of [
      [alias, ann],
      [ann, alias],
    ])
      same(result({ b: "1" }, rules), { a: "1", b: "1", "x-login": "ann" });
  },
  "an alias with keep: false moves a trusted value to its main name"() {
    const alias = R.alias("x-user", "x-login", { keep: false, onConflict: "reject" });
    same(result({ "x-user": "admin" }, [ann, alias]), { "x-user": "ann" });
  },
  "two trusted names may look alike"() {
    same(result(forged, [ann, R.trusted("x_login", "bob")]), { "x-login": "ann", x_login: "bob" });
  },
  "forwarded keeps each kind of value that the server gave, and no copy of the client's"() {
    const name = "x-forwarded-prefix";
    const left = (input, rule) => R.rewrite(input, [rule, R.forwarded()]).headers.get(name);
    const given = [
      R.setDefault(name, "/a"),
      R.custom("mine", (draft) => draft.set(name, "/a")),
      R.trusted(name, "/a"),
    ];
    same(
      given.map((rule) => left(get(), rule)),
      ["/a", "/a", "/a"],
    );
    same(left(R.withHeaders(get(), { [name]: "/a" })), "/a");
    same(left(get({ b: "/b" }), R.setDefault(name, R.fromHeader("b"))), null);
  },
  "forwarded drops only forwarding headers"() {
    const others = { "forwarded-by": "1", "my-x-forwarded-for": "1", "x-real-ip-kind": "1" };
    same(result(others, [R.forwarded()], "/", peer), { ...others, ...truth });
  },
  "Connection is rewritten only if it names a trusted header"() {
    const left = (connection) => result({ connection }, [nobody]).connection;
    same([left("a,b"), left("a,,x-login, b")], ["a,b", "a, b"]);
  },
  "stripHopByHop keeps the server's Connection and a changed TE, and no stranger to an alias"() {
    const rules = [R.alias("a", "b"), R.update("te", () => "trailers"), R.stripHopByHop()];
    same(result({ connection: "c", c: "1", te: "gzip" }, rules), { te: "trailers" });
    same(result({}, [R.set("connection", "close"), R.stripHopByHop()]), { connection: "close" });
  },
  "for a peer that is not ours, forwarded extends nothing, not even the server's own list"() {
    const rules = [R.set({ "x-forwarded-for": "192.0.2.1", forwarded: "for=192.0.2.1" })];
    for (const options of [{}, { header: "forwarded" }]) {
      same(result({}, [rules, R.forwarded(options)], "/", peer), {
        ...truth,
        forwarded: "for=192.0.2.1",
      });
    }
  },
};
