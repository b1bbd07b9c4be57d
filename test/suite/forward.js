// What of `forward` shows without a client on the wire.
import { assert } from "chai";
import * as R from "reheader";
import { forward } from "reheader/forward";
import { get, post, same, thrown } from "./kit.js";

async function target(path, upstream, rules) {
  const fetch = (request) => new Response(request.url);
  return (await forward(get({}, path), upstream, rules, { fetch })).text();
}

export default {
  async "path and query go under the base"() {
    same(await target("/a/?x=%7e+", "http://up.example/v1/"), "http://up.example/v1/a/?x=%7e+");
    same(await target("/", new URL("http://up.example/v1")), "http://up.example/v1/");
    same(await target("/a?x=1", "http://up.example?key=k"), "http://up.example/a?key=k&x=1");
    same(
      await target("/?t=1&x=1", "http://up.example", [R.removeQuery("t")]),
      "http://up.example/?x=1",
    );
    same(await target("/a%2Fb", "http://up.example/v1"), "http://up.example/v1/a%2Fb");
  },
  async "no path leaves the origin or the base, even for a server that decodes first"() {
    const paths =
      "//other.example/x /\\other.example /@other.example /%2e%2e/x /../../x /a/%2E./.%2e/x /..%2fx /%2e%2e%5Cx /a%2F..%2F..%2Fx /..;/x";
    for (const path of paths.split(" ")) {
      same(new URL(await target(path, "http://up.example")).host, "up.example");
      const url = await target(path, "http://up.example/v1");
      const lenient = new URL(decodeURIComponent(url.replaceAll(";", "")));
      assert.match(lenient.href, /^http:\/\/up\.example\/v1\//, path);
    }
  },
  async "a bad upstream is the caller's mistake"() {
    for (const upstream of ["/v1", "localhost:8080", "ftp://up.example", "http://a:b@up.example"]) {
      assert.instanceOf(await thrown(() => target("/", upstream)), TypeError);
    }
  },
  async "a rejection is a response and leaves the body; another error is thrown"() {
    const input = post({}, "kept");
    same((await forward(input, UPSTREAM, [R.required("a", { status: 401 })])).status, 401);
    const failure = new Error("mine");
    const rules = [R.set("a", () => Promise.reject(failure))];
    assert.strictEqual(await thrown(() => forward(input, UPSTREAM, rules)), failure);
    same(await input.text(), "kept");
    assert.match((await thrown(() => forward(input, UPSTREAM))).message, /already read/);
  },
  async "rules get the context and the address"() {
    const rules = [R.forwarded(), R.set("a", ({ context }) => context)];
    const options = { context: "c", remoteAddress: "192.0.2.1" };
    const { headers } = await (await forward(get(), UPSTREAM, rules, options)).json();
    same(
      [headers.a, headers["x-forwarded-for"], headers["x-forwarded-host"]],
      ["c", "192.0.2.1", "api.example"],
    );
  },
  async "a rejection by the fetch is its problem response"() {
    const fetch = R.reheaderFetch([R.required("a", { status: 401 })]);
    same((await forward(get(), UPSTREAM, [], { fetch })).status, 401);
  },
  async "an abort rejects"() {
    const request = new Request("https://api.example/hang", { signal: AbortSignal.timeout(50) });
    same((await thrown(() => forward(request, UPSTREAM))).name, "TimeoutError");
  },
  async "a response made in the same process keeps its encoding"() {
    const fetch = () => new Response("bytes", { headers: { "content-encoding": "gzip" } });
    same((await forward(get(), UPSTREAM, [], { fetch })).headers.get("content-encoding"), "gzip");
  },
};
