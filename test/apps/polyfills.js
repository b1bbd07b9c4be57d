// Cases for the Fetch classes of test environments, alone and installed as the globals.
import assert from "node:assert/strict";
import { inspect } from "node:util";
import { Window } from "happy-dom";
import * as R from "reheader";
import * as whatwg from "whatwg-fetch";

const { Request: DomRequest, Headers: DomHeaders } = new Window({ url: "https://api.example/" });
const URL = "https://api.example/?t=1";

/** Runs the check with these classes as the globals, as a test environment installs them. */
async function under(classes, check) {
  const native = { Request, Headers };
  Object.assign(globalThis, classes);
  try {
    await check();
  } finally {
    Object.assign(globalThis, native);
  }
}

async function inBothWorlds(classes, check) {
  await check();
  await under(classes, check);
}

// Node 24's own Request refuses happy-dom's signal, so the two cannot be mixed.
const underDom = (check) => under({ Request: DomRequest, Headers: DomHeaders }, check);
const namesAfter = (rule) => {
  const headers = { "X-Login": "admin", X_Login: "admin", Accept: "text/html" };
  const output = R.rewrite(new DomRequest(URL, { headers }), [rule]);
  return [...output.headers.keys()].map((name) => name.toLowerCase());
};

const cases = {
  "happy-dom: trusted, globs and keepOnly find a name in any case": () =>
    underDom(() => {
      for (const rule of [R.trusted("x-login", null), R.remove("x*"), R.keepOnly("accept")]) {
        assert.deepEqual(namesAfter(rule), ["accept"]);
      }
    }),
  "happy-dom: callbacks see lower-case names, and explain finds credentials": () =>
    underDom(async () => {
      const request = new DomRequest(URL, { headers: { Authorization: "Bearer SECRET" } });
      const rules = [R.set("a", ({ headers }) => Object.fromEntries(headers).authorization)];
      assert.equal((await R.explain(request, rules)).steps[0].after, "***");
    }),
  "whatwg-fetch: a body is kept, or its loss is an error": () =>
    inBothWorlds({ Request: whatwg.Request, Headers: whatwg.Headers }, async () => {
      const post = () => new whatwg.Request(URL, { method: "POST", body: "hello" });
      const lost = { name: "TypeError", message: /native Request/ };
      assert.throws(() => R.rewrite(post(), [R.removeQuery("t")]), lost);
      if (Request !== whatwg.Request) return assert.throws(() => R.withHeaders(post(), {}), lost);
      const output = R.withHeaders(post(), { a: "1" });
      assert.deepEqual([await output.text(), output.headers.get("a")], ["hello", "1"]);
      assert.equal(R.rewrite(new Request(URL), [R.removeQuery("t")]).url, "https://api.example/");
    }),
};

export async function handler(request) {
  const run = cases[await request.text()];
  if (!run) return Response.json(Object.keys(cases));
  return new Response(await run().then(() => "passed", inspect));
}
