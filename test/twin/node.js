// The twins under libraries that only Node has.
import assert from "node:assert/strict";
import { Readable } from "node:stream";
import * as R from "reheader";
import * as undici from "undici";
import { same } from "../suite/kit.js";
import { clientsOver, collect, FORMS, serve, urlFor } from "./kit.js";

/** The bodies that a MockAgent sees for a call that it redirects once. */
async function mocked(send, makeCall, query = "") {
  const seen = [];
  const dispatcher = new undici.MockAgent();
  dispatcher.disableNetConnect();
  const reply = ({ path, body }) => {
    seen.push(body);
    if (path === "/end") return { statusCode: 200 };
    return { statusCode: 307, responseOptions: { headers: { location: "/end" } } };
  };
  dispatcher.get(UPSTREAM).intercept({ path: /^/, method: "POST" }).reply(reply).persist();
  const [input, init] = makeCall(`${UPSTREAM}/?a${query}`);
  await (await send(input, { ...init, dispatcher })).text();
  return seen;
}

export const cases = {
  async "the body of a call with a Request outlives its Response, and is a stream like any"() {
    const client = R.reheaderFetch([], R.reheaderFetch([]));
    const call = () => client(new Request(urlFor()));
    const { body } = await call();
    await collect();
    const expected = await new Response(body).text();
    assert.match(expected, /^\[\["GET/);

    const response = await call();
    const first = response.body;
    assert.ok(first === response.body && first instanceof ReadableStream);
    const copy = response.clone();
    same(String(Buffer.concat(await Readable.fromWeb(response.body).toArray())), expected);
    same([response.bodyUsed, response.body.locked, await copy.text()], [true, true, expected]);
    const { value } = await (await call()).body.getReader({ mode: "byob" }).read(new Uint8Array(2));
    same(String(Buffer.from(value)), "[[");
  },
  async "undici's MockAgent sees the same body"() {
    const clients = [
      ...clientsOver(),
      ["a new type", R.reheaderFetch([R.set("content-type", "application/json")]), ""],
    ];
    for (const [form, call] of Object.entries(FORMS)) {
      for (const body of ['{"a":"é"}', new URLSearchParams("a=1")]) {
        const make = (url) => call(url, { method: "POST", body });
        same(await mocked(fetch, make), [`${body}`, `${body}`]);
        for (const [name, client, query] of clients) {
          same(await mocked(client, make, query), [`${body}`, `${body}`], `${form}, with ${name}`);
        }
      }
    }
  },
  async "undici's own Request keeps its length"() {
    for (const [name, client, query] of clientsOver(undici.fetch)) {
      const request = new undici.Request(urlFor([[307]]) + query, { method: "PUT", body: "hello" });
      const steps = await (await client(request)).json();
      same(steps.filter((lines) => lines.includes("content-length: 5")).length, 2, name);
    }
  },
  async "openapi-fetch's options for Next.js reach the fetch"() {
    // It is in test/tools, where only the bundler looks.
    const { default: createClient } = await import("openapi-fetch");
    for (const [name, fetch] of clientsOver(async (request) => Response.json(request.next))) {
      const api = createClient({ baseUrl: UPSTREAM, fetch });
      const { data } = await api.GET("/a", {
        params: { query: { t: 1 } },
        next: { revalidate: 5 },
      });
      same(data, { revalidate: 5 }, name);
    }
  },
};

export const handler = serve(cases);
