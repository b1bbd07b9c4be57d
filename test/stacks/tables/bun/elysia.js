// Elysia's plugins, in an app that is started with `listen`.
import { bearer } from "@elysiajs/bearer";
import { cors } from "@elysiajs/cors";
import { yoga } from "@elysiajs/graphql-yoga";
import { jwt } from "@elysiajs/jwt";
import { getCurrentSpan, opentelemetry } from "@elysiajs/opentelemetry";
import { staticPlugin } from "@elysiajs/static";
import { NodeTracerProvider } from "@opentelemetry/sdk-trace-node";
import { Elysia, sse, t } from "elysia";
import { rateLimit } from "elysia-rate-limit";
import { Hono } from "hono";
import * as c from "../../support/calls.js";
import { fetchView, greet } from "../../support/views.js";

export const forms = ["reheader/elysia"];

const viewOf = ({ request, headers, query, cookie, path, server }) => ({
  request: fetchView(request),
  headers,
  query,
  path,
  cookies: Object.keys(cookie),
  ip: server.requestIP(request).address,
});

export async function start(stack, kit) {
  const app = new Elysia(stack.config);
  stack.early?.(app, kit);
  if (!stack.isHasty) kit.useRules(app);
  await stack.setup?.(app, kit);
  app.all("/", (context) => kit.see(viewOf(context)) ?? `hello ${context.headers["x-login"]}`);
  if (!stack.isHasty) await app.modules;
  app.listen(kit.address);
  kit.after(() => void app.stop(true));
  return app.server;
}

let record;
const done = async () => {};
// With a provider in place, the plugin starts no exporter, and spans go nowhere but into the record.
const recorder = { onStart() {}, onEnd: (span) => record(span), forceFlush: done, shutdown: done };
new NodeTracerProvider({ spanProcessors: [recorder] }).register();

const byLogin = (see) => (request) => c.limited(see, request.headers.get("x-login"));
const LIMIT = { ...c.LIMIT, clocks: ["ratelimit-reset", "retry-after"] };
const CORS_LISTS = ["access-control-allow-headers", "access-control-expose-headers"];
const CORS = {
  visit: c.calls(["/", { headers: { Origin: "https://a.example" } }]),
  shows: ['"access-control-allow-origin":"https://a.example"', "hello ann"],
};

export const stacks = {
  "@elysiajs/bearer and @elysiajs/jwt": {
    ...c.BEARER,
    setup: (app, { see }) =>
      app
        .use(bearer())
        .use(jwt({ secret: c.SECRET }))
        .onBeforeHandle(async ({ bearer, jwt, status }) => {
          const claims = await jwt.verify(bearer);
          return claims ? see(claims) : status(401);
        }),
  },
  "@elysiajs/cors": {
    ...CORS,
    // It lists the request's header names, in an order that means nothing.
    setup: (app, { see }) =>
      app
        .use(cors())
        .onBeforeHandle(({ set }) => see(set.headers[CORS_LISTS[0]].split(", ").sort())),
    clocks: CORS_LISTS,
  },
  "@elysiajs/cors in front of the rules": {
    ...CORS,
    early: (app) => app.use(cors({ allowedHeaders: "x-key", exposeHeaders: "etag" })),
  },
  "@elysiajs/static": {
    ...c.STATIC,
    setup: async (app) => app.use(await staticPlugin({ assets: c.PUBLIC })),
    visit: c.calls(
      "/public/note.txt",
      ["/public/note.txt", { headers: { Range: "bytes=2-7" } }],
      "/",
    ),
  },
  "@elysiajs/static, with fixed answers": {
    ...c.STATIC,
    setup: async (app) =>
      app.use(await staticPlugin({ assets: c.PUBLIC, prefix: "/", alwaysStatic: true })),
    shows: ["A static file."],
  },
  "@elysiajs/graphql-yoga": {
    ...c.QUERY,
    setup(app, { see }) {
      const me = (_root, _args, { request }) =>
        see(fetchView(request)) ?? request.headers.get("x-login");
      app.use(yoga({ typeDefs: c.SCHEMA, resolvers: { Query: { me } } }));
    },
  },
  "elysia-rate-limit": {
    ...LIMIT,
    setup: (app, { see }) => app.use(rateLimit({ max: 1, generator: byLogin(see) })),
  },
  "elysia-rate-limit, by address": {
    ...LIMIT,
    setup: (app) => app.use(rateLimit({ max: 1 })),
    shows: ['"status":429', "hello ann"],
  },
  "signed cookies": {
    ...c.SESSION,
    config: { cookie: { secrets: c.SECRET, sign: ["visits"] } },
    setup: (app, { see }) =>
      app.onBeforeHandle(({ cookie: { visits } }) => {
        visits.value = Number(visits.value ?? 0) + 1;
        see({ visits: visits.value });
      }),
  },
  "schemas and an upload": {
    ...c.FILE,
    setup: (app, { see }) =>
      app.post(
        "/file",
        async ({ body, headers, query }) =>
          see({ headers, query }) ?? c.digest(await body.file.text()),
        {
          body: t.Object({ file: t.File() }),
          headers: t.Object({ "x-login": t.Literal("ann"), "x-tenant": t.String() }),
          query: t.Object({ page: t.Number(), secret: t.Optional(t.String()) }),
        },
      ),
    visit: c.calls(["/file?page=2", c.UPLOAD]),
  },
  "a macro, onError and a trace": {
    setup: (app, { see }) =>
      app
        .trace(({ context, onHandle }) =>
          onHandle(() => see({ traced: fetchView(context.request) })),
        )
        .macro({ signedIn: { resolve: ({ headers }) => ({ user: headers["x-login"] }) } })
        .onError(({ request, code }) => see(fetchView(request)) ?? `${code}`)
        .get("/me", ({ user }) => `macro for ${user}`, { signedIn: true }),
    visit: c.calls("/me", "/missing"),
    shows: ["macro for ann", "NOT_FOUND", '"traced"'],
  },
  "events from a generator": {
    setup: (app) =>
      app.get("/news", async function* ({ headers }) {
        yield sse(headers["x-login"]);
      }),
    visit: c.calls("/news"),
    shows: ["data: ann"],
  },
  "a mounted app": {
    setup: (app, { see }) =>
      app.mount("/inner", new Hono().post("/a", ({ req }) => greet(see, req.raw)).fetch),
    visit: c.calls(["/inner/a?page=2", c.post(c.LARGE)]),
    shows: ['"length":200002'],
  },
  "a WebSocket": {
    ...c.SOCKET,
    setup: (app, { see }) =>
      app.ws("/ws", {
        message(socket, message) {
          const { request, headers, query } = socket.data;
          see({ request: fetchView(request), headers, query });
          socket.send(`${message} from ${headers["x-login"]}`);
        },
      }),
  },
  "a plugin with the rules that is still loading, and so guards nothing": {
    isHasty: true,
    setup(app, { after, useRules, seeOutside }) {
      app.use(new Promise((resolve) => after(() => resolve(useRules(new Elysia())))));
      app.get("/a", ({ request }) => seeOutside(fetchView(request)) ?? "hello");
    },
    visit: c.calls("/a"),
    shows: ['"x-login":"ann"'],
    keeps: { "reheader/elysia": ['"x-login":"admin"'] },
    refusals: { "reheader/elysia": [200] },
  },
  "@elysiajs/opentelemetry": {
    setup(app, { see, seeOutside }) {
      record = ({ attributes }) => {
        if (!attributes["url.full"]) return;
        see({
          span: Object.entries(attributes)
            .filter(([key]) => key.includes(".header."))
            .sort(),
        });
        seeOutside(attributes["url.full"]);
      };
      app.use(opentelemetry());
      app.onBeforeHandle(() => see(`in ${getCurrentSpan().spanContext().traceId}`));
    },
    visit: c.calls(["/?page=2", { headers: { traceparent: `00-${c.TRACE}-${c.PARENT}-01` } }]),
    shows: [`in ${c.TRACE}`, '["http.request.header.x-login","ann"]'],
    // A trace takes the URL when it starts, which is before any hook.
    keeps: { "reheader/elysia": ["http://inner.example:8080/?page=2&secret=hunter2"] },
  },
};
