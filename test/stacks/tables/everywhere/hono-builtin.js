// What comes with Hono.
import { Hono } from "hono";
import { basicAuth } from "hono/basic-auth";
import { bearerAuth } from "hono/bearer-auth";
import { bodyLimit } from "hono/body-limit";
import { compress } from "hono/compress";
import { contextStorage, getContext } from "hono/context-storage";
import { getCookie, getSignedCookie, setSignedCookie } from "hono/cookie";
import { cors } from "hono/cors";
import { csrf } from "hono/csrf";
import { etag } from "hono/etag";
import { jwt } from "hono/jwt";
import { logger } from "hono/logger";
import { methodOverride } from "hono/method-override";
import { proxy } from "hono/proxy";
import { cloneRawRequest } from "hono/request";
import { secureHeaders } from "hono/secure-headers";
import { streamSSE } from "hono/streaming";
import { timeout } from "hono/timeout";
import { trimTrailingSlash } from "hono/trailing-slash";
import * as c from "../../support/calls.js";
import { step } from "../../support/hono.js";
import { fetchView, honoView } from "../../support/views.js";

export { forms, start } from "../../support/hono.js";

const form = (body, headers) => ({
  method: "POST",
  headers: { "Content-Type": "application/x-www-form-urlencoded", ...headers },
  body,
});
const CHUNKED = c.post(c.LARGE, { "Transfer-Encoding": "chunked" });
const hashBody = (see) => step(async (ctx) => see(c.digest(await ctx.req.json())));
const limit = () => bodyLimit({ maxSize: 300_000 });

export const stacks = {
  "hono/cookie": {
    ...c.SESSION,
    setup: (app, { see }) =>
      app.use(
        step(async (ctx) => {
          const visits = Number((await getSignedCookie(ctx, c.SECRET, "visits")) ?? 0) + 1;
          await setSignedCookie(ctx, "visits", `${visits}`, c.SECRET);
          see({ visits, all: getCookie(ctx) });
        }),
      ),
  },
  "hono/jwt": {
    ...c.BEARER,
    setup: (app, { see }) =>
      app.use(
        jwt({ secret: c.SECRET, alg: "HS256" }),
        step((ctx) => see(ctx.get("jwtPayload"))),
      ),
  },
  "hono/bearer-auth and hono/basic-auth": {
    setup(app) {
      app.use("/a", bearerAuth({ token: "abc" }));
      app.use("/b", basicAuth({ username: "ann", password: "abc" }));
    },
    visit: c.calls(["/a", { token: "Bearer abc" }], ["/b", { token: `Basic ${btoa("ann:abc")}` }]),
    shows: ['"url":"https://shop.example/a"', '"url":"https://shop.example/b"'],
  },
  "hono/csrf": {
    setup: (app) => app.use(csrf()),
    visit: c.calls(
      ["/", form("a=1", { Origin: "https://shop.example" })],
      ["/", form("a=1", { Origin: "http://inner.example:8080" })],
    ),
    shows: ["hello ann", '"status":403'],
  },
  "hono/cors and hono/secure-headers in front of the rules": {
    early: (app) => app.use(cors({ origin: ["https://a.example"] }), secureHeaders()),
    visit: c.calls(["/", { headers: { Origin: "https://a.example" } }]),
    shows: ["strict-transport-security", '"vary":"Origin"'],
  },
  "hono/logger": {
    setup: (app, { see }) => app.use(logger(see)),
    shows: ["<-- GET /?page=2"],
    random: [/\d+m?s$/],
  },
  "hono/context-storage in front of the rules, and hono/timeout": {
    early: (app) => app.use(contextStorage()),
    setup: (app, { see }) =>
      app.use(
        timeout(10_000),
        step(() => see({ stored: honoView(getContext()) })),
      ),
    shows: ['"stored":{"url":"https://shop.example/?page=2"'],
  },
  "hono/compress": {
    ...c.GZIP,
    setup: (app) =>
      app.use(
        compress({ threshold: 0 }),
        step((ctx) => ctx.header("content-type", "text/plain")),
      ),
    // workerd compresses by itself, so the body would be packed twice.
    notOn: ["workerd"],
  },
  "hono/etag": {
    setup: (app) => app.use(etag()),
    visit: async (ask) => ask("/", { headers: { "If-None-Match": (await ask()).headers.etag } }),
    shows: ['"status":304'],
  },
  "hono/body-limit": {
    setup: (app, { see }) => app.use(limit(), hashBody(see)),
    visit: c.calls(["/", CHUNKED]),
    shows: c.FILE.shows,
  },
  "hono/body-limit in front of the rules": {
    early: (app) => app.use(limit()),
    // Only the request that Bun made has an address.
    differs: { runtime: "bun", form: "reheader/hono", pairs: c.UNTRUSTED },
    setup: (app, { see }) => app.use(hashBody(see)),
    visit: c.calls(["/", CHUNKED]),
    shows: c.FILE.shows,
  },
  parseBody: {
    ...c.FILE,
    setup: (app, { see }) =>
      app.use(step(async ({ req }) => see(c.digest(await (await req.parseBody()).file.text())))),
  },
  "cloneRawRequest, after the body was read": {
    setup: (app, { see }) =>
      app.use(
        hashBody(see),
        step(async ({ req }) => {
          const clone = await cloneRawRequest(req);
          see({ clone: fetchView(clone), length: (await clone.text()).length });
        }),
      ),
    visit: c.calls(["/", c.post(c.LARGE)]),
    shows: ['"length":200002'],
  },
  "hono/method-override": {
    setup(app) {
      app.use("/form", methodOverride({ app }));
      app.use("/query", methodOverride({ app, query: "_method" }));
    },
    visit: c.calls(["/form", form("_method=DELETE")], ["/query?_method=PUT", form("a=1")]),
    shows: ['"method":"DELETE"', '"method":"PUT"'],
  },
  "hono/trailing-slash": {
    setup: (app) => app.use(trimTrailingSlash({ alwaysRedirect: true })),
    visit: c.calls("/a/?page=2", "/a"),
    shows: ['"location":"https://shop.example/a?page=2"'],
  },
  "hono/streaming": {
    setup: (app) =>
      app.get("/", (ctx) =>
        streamSSE(ctx, (stream) => stream.writeSSE({ data: ctx.req.header("x-login") })),
      ),
    shows: ["data: ann"],
  },
  "hono/proxy": {
    ...c.PROXY,
    async setup(app, { upstream }) {
      const origin = await upstream();
      app.all("*", ({ req }) => proxy(origin + new URL(req.url).search, { ...req }));
    },
    visit: c.calls(["/?page=2", c.post(c.LARGE)]),
    shows: ["upstream got 200002 bytes"],
  },
  "app.mount": {
    setup(app, { see }) {
      const inner = new Hono().post("/a", hashBody(see), (ctx) => {
        see(honoView(ctx));
        return ctx.text("mounted");
      });
      app.mount("/inner", inner.fetch);
    },
    visit: c.calls(["/inner/a?page=2", c.post(c.LARGE)]),
    shows: ["mounted", ...c.FILE.shows],
  },
};
