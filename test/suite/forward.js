// What of `forward` shows without a client on the wire.
import { assert } from "chai";
import * as R from "reheader";
import { forward } from "reheader/forward";
import { countingStream, get, post, same, thrown } from "./kit.js";

async function target(path, upstream, rules, options) {
  const fetch = (request) => new Response(request.url);
  return (await forward(get({}, path), upstream, rules, { fetch, ...options })).text();
}

/** The headers that the client of `https://api.example/api` gets, for these of the upstream. */
async function relocated(headers, upstream = "http://app.up.example:8080/v1", options = {}) {
  const fetch = () => new Response(null, { status: 302, headers });
  const settings = { fetch, stripPrefix: "/api", relocate: true, ...options };
  return (await forward(get({}, "/api/a"), upstream, [], settings)).headers;
}

async function withGlobalFetch(replacement, action) {
  const native = fetch;
  globalThis.fetch = replacement(native);
  try {
    await action();
  } finally {
    globalThis.fetch = native;
  }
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
  async "a callback that changes input.url does not move the call"() {
    const move = ({ url }) => void Object.assign(url, { pathname: "/b", search: "?b" });
    same(await target("/a?a", "http://up.example", [R.set("a", move)]), "http://up.example/a?a");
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
  async "every spelling of a hidden dot segment is encoded again, and no other segment"() {
    const under = (path) => target(path, "http://up.example/v1");
    for (const before of ["", "a%2f", "a%2F", "a%5c", "a%5C"]) {
      for (const dots of ["..", "%2e%2e", ".%2E", "%2e."]) {
        for (const after of ["", "%2fb", "%2Fb", "%5cb", "%5Cb", ";b"]) {
          const segment = before + dots + after;
          if (segment === dots) continue;
          const expected = `http://up.example/v1/x/${encodeURIComponent(segment)}/y%20z`;
          same(await under(`/x/${segment}/y%20z`), expected);
          same(await target(`/${segment}`, "http://up.example"), `http://up.example/${segment}`);
        }
      }
    }
    for (const segment of ["a..%2fb", "a%2f..b", "a%2f.%2fb", "a%2f...%2fb", "a;..", "a%5cb"]) {
      same(await under(`/${segment}`), `http://up.example/v1/${segment}`);
    }
  },
  async "stripPrefix takes whole segments off the path"() {
    for (const stripPrefix of ["/api", "/api/"]) {
      for (const [path, upstream, expected] of [
        ["/api/users?a=1", "/v1", "/v1/users?a=1"],
        ["/api/", "/v1", "/v1/"],
        ["/api?a=1", "/v1", "/v1?a=1"],
        ["/api", "", "/"],
        ["/api/api/a", "", "/api/a"],
        ["/api//other.example/a", "", "//other.example/a"],
        ["/a/../api/b", "/v1", "/v1/b"],
        ["/api/..%2fa", "/v1", "/v1/..%252fa"],
      ]) {
        const url = await target(path, `http://up.example${upstream}`, [], { stripPrefix });
        same(url, `http://up.example${expected}`);
      }
    }
    for (const [stripPrefix, path] of [
      ["/a/b", "/a/b/c"],
      ["/café", "/caf%c3%a9/c"],
      ["/", "/c"],
      ["", "/c"],
    ]) {
      same(await target(path, "http://up.example", [], { stripPrefix }), "http://up.example/c");
    }
  },
  async "a path that is not under the prefix is a 404, and nothing is sent"() {
    const options = { stripPrefix: "/api", fetch: () => assert.fail("it was sent") };
    for (const path of "/ /apix /ap /API/a /a/api //api /api%2fa /api;a /api/../a /api/%2e%2e".split(
      " ",
    )) {
      const response = await forward(get({}, path), UPSTREAM, [R.required("a")], options);
      same([path, response.status, (await response.json()).title], [path, 404, "Not Found"]);
    }
  },
  async "relocate maps a URL under the base, and no other"() {
    const inner = "http://app.up.example:8080";
    const mapped = [
      [`${inner}/v1/login?a=%7e'&b=/v1#c`, "/api/login?a=%7e'&b=/v1#c"],
      ["HTTP://APP.up.example:8080/v1/", "/api/"],
      ["//app.up.example:8080/v1?a", "/api?a"],
      ["/v1/a{b}", "/api/a{b}"],
      ["/v1", "/api"],
      ["/a/../v1/b", "/api/b"],
    ];
    const kept = [
      ...["/", "/v1x", "/v1/../a", "/v1/%2e%2e/a"].flatMap((path) => [path, inner + path]),
      ...["v1/a", "../a", "?a", "http://", "mailto:a@b.example", "/\\other.example/v1"],
      ...["https://app.up.example:8080/v1", "http://app.up.example/v1", "//other.example/v1"],
      `${inner}@other.example/v1`,
    ];
    for (const name of ["location", "content-location"]) {
      const result = async (value) => (await relocated({ [name]: value })).get(name);
      for (const [value, path] of mapped) same(await result(value), `https://api.example${path}`);
      for (const value of kept) same(await result(value), value);
    }
    const result = async (location, ...rest) =>
      (await relocated({ location }, ...rest)).get("location");
    same(await result("http://up.example:80", "http://up.example"), "https://api.example/api");
    same(await result("/", "http://up.example"), "https://api.example/api/");
    same(await result("/v1", undefined, { stripPrefix: undefined }), "https://api.example/");
    same(
      await result("/v1//other.example", undefined, { stripPrefix: undefined }),
      "https://api.example//other.example",
    );
    same(await result("/v1/a", undefined, { relocate: undefined }), "/v1/a");
  },
  async "relocate maps a URL that the upstream built from the forwarding headers"() {
    const result = async (location, settings = {}) => {
      const { rules = [R.forwarded()], base = "/v1", from = "https://shop.example" } = settings;
      const request = new Request(`${from}/api/a`, { headers: settings.headers });
      const fetch = () => new Response(null, { status: 302, headers: { location } });
      const options = { fetch, stripPrefix: "/api", relocate: true };
      const upstream = `http://${settings.host ?? "inner"}:8000${base}`;
      return (await forward(request, upstream, rules, options)).headers.get("location");
    };
    const home = "https://shop.example/api/home";
    for (const origin of [
      ...["https://inner:8000", "https://inner", "https://shop.example", "//shop.example"],
      ...["http://shop.example", "https://SHOP.example:443", "http://shop.example:8000"],
    ]) {
      same(await result(`${origin}/v1/home`), home, origin);
      const rules = [R.publicUrl("https://shop.example"), R.forwarded()];
      same(await result(`${origin}/v1/home`, { rules, from: "http://gateway:3000" }), home, origin);
    }
    for (const kept of [
      ...["https://shop.example/login", "https://shop.example:9000/v1/a", "http://inner/v1/a"],
      ...["https://inner:9000/v1/a", "https://id.shop.example/v1/a", home],
    ]) {
      same(await result(kept), kept);
    }
    const untold = "https://shop.example/v1/home";
    same(await result(untold, { rules: [] }), untold);
    same(await result(untold, { rules: [R.set("forwarded", "host=shop.example")] }), home);
    for (const location of ["https://shop.example/home", home]) {
      same(await result(location, { base: "" }), home);
    }
    same(await result("https://shop.example/api/v1/home", { base: "/api/v1" }), home);

    const named = { rules: [R.set("host", "tenant.internal")] };
    same(await result("http://tenant.internal/v1/home", named), home);

    const local = { from: "http://localhost:3000", host: "localhost" };
    same(await result("http://localhost:3000/v1/a", local), "http://localhost:3000/api/a");
    same(await result("http://localhost:4000/v1/a", local), "http://localhost:4000/v1/a");
    const behindProxy = {
      from: "http://gateway:3000",
      rules: [R.forwarded({ trust: true })],
      headers: { "x-forwarded-host": "shop.example", "x-forwarded-proto": "https" },
    };
    same(await result(untold, behindProxy), home);
  },
  async "relocate maps a cookie's Domain and Path, and nothing else in it"() {
    const result = async (cookie, ...rest) =>
      (await relocated({ "set-cookie": cookie }, ...rest)).get("set-cookie");
    for (const [cookie, expected = cookie] of [
      ["a=1; Domain=app.up.example; Path=/v1; HttpOnly", "a=1; Path=/api; HttpOnly"],
      ["a=1;PATH = /v1/a/ ;domain=.UP.example;Secure", "a=1;PATH = /api/a/ ;Secure"],
      ["a=1; Path=/v1/a; Path=/v1/b", "a=1; Path=/api/a; Path=/api/b"],
      ["a=1; Domain=example; Path=/"],
      ["a=1; Domain=p.example; Path=/v1x"],
      ["a=1; Domain=api.example; Path=v1"],
      ["a=1; Domain=; Path="],
      ["Path=/v1; XPath=/v1"],
      ['Domain=up.example; b="Path=/v1"'],
    ]) {
      same(await result(cookie), expected);
    }
    same(await result("a=1; Path=/", "http://up.example"), "a=1; Path=/api");
    same(await result("a=1; Path=/v1", undefined, { stripPrefix: undefined }), "a=1; Path=/");
    same(await result("__Host-a=1; Path=/", "http://up.example"), "__Host-a=1; Path=/");
    same(await result("a=1; Domain=0.1", "http://127.0.0.1"), "a=1; Domain=0.1");
  },
  async "the client's Host counts, where the request's URL names the listener as in Next.js"() {
    const fetch = ({ headers }) =>
      new Response(headers.get("x-forwarded-host"), {
        headers: { location: "/a", "set-cookie": "a=1; Domain=shop.example" },
      });
    const result = async (host, outer = [], inner = []) => {
      const request = new Request("http://localhost:3000/", { headers: { host } });
      const rules = [...inner, R.forwarded()];
      const response = await forward(R.rewrite(request, outer), "http://up.shop.example", rules, {
        fetch,
        relocate: true,
      });
      const { location, "set-cookie": cookie } = Object.fromEntries(response.headers);
      return [await response.text(), location, cookie];
    };
    const shop = ["shop.example", "http://shop.example/a", "a=1; Domain=shop.example"];
    same(await result("shop.example"), shop);
    same(await result("SHOP.example:80"), shop);
    same(await result("shop.example", [R.set("host", "inner")]), shop);
    same(await result("other.example", [], [R.publicUrl("http://shop.example")]), shop);
    same(await result("[::1]:8080"), ["[::1]:8080", "http://[::1]:8080/a", "a=1"]);
    for (const host of ["a/b", "a@b", "a, b", "a:99999", "a?", ""]) {
      same(await result(host), ["localhost:3000", "http://localhost:3000/a", "a=1"]);
    }
  },
  async "behind publicUrl the way back is the public one, and the upstream keeps its own host"() {
    const rules = [R.when(() => true, [R.publicUrl({ trust: true })])];
    const sent = { "x-forwarded-host": "shop.example", "x-forwarded-proto": "https" };
    const call = (path) => forward(get(sent, path), UPSTREAM, rules, { relocate: true });
    const { headers } = await call("/redirect?to=/login");
    same(headers.get("location"), "https://shop.example/login");
    same(headers.get("vary"), "x-forwarded-host, x-forwarded-proto");
    same((await (await call("/")).json()).headers.host, new URL(UPSTREAM).host);
  },
  async "onError gets the very cause, and only for a 502 or 504"() {
    const cause = new Error("down");
    const seen = [];
    const onError = async (error, { context }) => seen.push([error, context]);
    const call = (fetch, rules, request = get()) =>
      forward(request, UPSTREAM, rules, { fetch, onError, context: "c" });
    same((await call(() => new Response(null, { status: 502 }))).status, 502);
    same((await call(undefined, [R.required("a")])).status, 400);
    await thrown(() => call(undefined, [], new Request(UPSTREAM, { signal: AbortSignal.abort() })));
    same(seen, []);
    same((await call(() => Promise.reject(cause))).status, 502);
    assert.strictEqual(seen[0][0], cause);
    same([seen.length, seen[0][1]], [1, "c"]);

    const rethrowing = {
      fetch: () => Promise.reject(cause),
      onError: (error) => Promise.reject(error),
    };
    assert.strictEqual(await thrown(() => forward(get(), UPSTREAM, [], rethrowing)), cause);
  },
  async "timeout does not wait for a fetch that ignores its signal"() {
    let signal;
    const fetch = (request) => {
      signal = request.signal;
      return new Promise(() => {});
    };
    same((await forward(get(), UPSTREAM, [], { fetch, timeout: 10 })).status, 504);
    same(signal.reason.name, "TimeoutError");
  },
  async "an abort rejects under a timeout too"() {
    for (const signal of [AbortSignal.timeout(50), AbortSignal.abort()]) {
      const request = new Request("https://api.example/hang", { signal });
      const error = await thrown(() => forward(request, UPSTREAM, [], { timeout: Infinity }));
      same(error.name, signal.reason.name);
    }
  },
  async "a bad option is the caller's mistake"() {
    for (const [name, values] of Object.entries({
      stripPrefix: ["api", "/api/*", "/a?b", "/a/../b", "//a", /api/, 1, null],
      timeout: [0, -1, Number.NaN, "5", null],
      relocate: ["true", 1],
      decode: ["false", 0],
      preserveHost: ["true", 1],
      onError: [{}, null],
      fetch: [{}, null],
    })) {
      for (const value of [...values, R.set("a", "1")]) {
        const error = await thrown(() => forward(get(), UPSTREAM, [], { [name]: value }));
        assert.instanceOf(error, TypeError);
        assert.include(error.message, values.includes(value) ? name : "in one list");
      }
    }
  },
  async "a stub of the global fetch gets the call, and its redirect comes back"() {
    const stub = () => async (input, init) => {
      // Only Deno's global fetch has always been given a URL.
      if (RUNTIME !== "deno") assert.instanceOf(input, Request);
      const request = new Request(input, init);
      const location = `/${request.headers.get("a")}/${await request.text()}`;
      return new Response(null, { status: 302, headers: { location } });
    };
    await withGlobalFetch(stub, async () => {
      const { status, headers } = await forward(post({}, "hello"), UPSTREAM, [R.set("a", "1")]);
      same([status, headers.get("location")], [302, "/1/hello"]);
    });
  },
  async "a wrapper of the global fetch can pass the call on in any way"() {
    const copies = [];
    const wrappers = [
      (native) => (input, init) => native(input, { ...init }),
      (native) => (input, init) => native(new Request(input, init)),
      (native) => async (input, init) => {
        const request = input instanceof Request ? input : new Request(input, init);
        const copy = request.clone();
        const response = await native(request, request === input ? init : undefined);
        copies.push(await copy.text());
        return response;
      },
    ];
    for (const wrapper of wrappers) {
      await withGlobalFetch(wrapper, async () => {
        same((await (await forward(post({}, "hello"), UPSTREAM)).json()).body, "hello");
        same((await forward(post({}, "hello", "/redirect?to=/a"), UPSTREAM)).status, 307);
      });
    }
    same(copies, ["hello", "hello"]);
  },
  async "a Vary of many names is widened with no search of the list for each"() {
    const vary = Array.from({ length: 2000 }, (_, index) => `h${index}`).join(", ");
    const fetch = () => new Response(null, { headers: { vary } });
    const { includes } = Array.prototype;
    let searched = 0;
    Array.prototype.includes = function (...values) {
      searched += this.length;
      return includes.apply(this, values);
    };
    const { headers } = await forward(get(), UPSTREAM, [R.alias("h7", "b")], { fetch }).finally(
      () => Object.assign(Array.prototype, { includes }),
    );
    same(headers.get("vary"), `${vary}, b`);
    assert.isBelow(searched, 20_000);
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
  async "a body that no header announces is sent whole, and an abort ends the wait for it"() {
    const { body } = await (await forward(post({}, countingStream().stream), UPSTREAM)).json();
    same(body, "123");
    const init = { method: "POST", body: new ReadableStream(), duplex: "half" };
    const request = new Request(UPSTREAM, { ...init, signal: AbortSignal.timeout(50) });
    same((await thrown(() => forward(request, UPSTREAM))).name, "TimeoutError");
  },
  async "a response made in the same process keeps its encoding"() {
    const fetch = () => new Response("bytes", { headers: { "content-encoding": "gzip" } });
    same((await forward(get(), UPSTREAM, [], { fetch })).headers.get("content-encoding"), "gzip");
  },
};
