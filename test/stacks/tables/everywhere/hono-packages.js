// Packages that are made for Hono, or that take its Request.
import { graphqlServer } from "@hono/graphql-server";
import { StreamableHTTPTransport } from "@hono/mcp";
import { trpcServer } from "@hono/trpc-server";
import { zValidator } from "@hono/zod-validator";
import { McpServer } from "@modelcontextprotocol/sdk/server/mcp.js";
import { os } from "@orpc/server";
import { RPCHandler } from "@orpc/server/fetch";
import { initTRPC } from "@trpc/server";
import { createSchema, createYoga } from "graphql-yoga";
import { rateLimiter } from "hono-rate-limiter";
import { MemoryStore, sessionMiddleware } from "hono-sessions";
import { z } from "zod";
import * as c from "../../support/calls.js";
import { fetchView } from "../../support/views.js";

export { forms, start } from "../../support/hono.js";

const schemaWith = (me) => createSchema({ typeDefs: c.SCHEMA, resolvers: { Query: { me } } });
const TARGETS = ["header", "query", "cookie", "json"];
const ANY = z.looseObject({});
const validators = (header) =>
  TARGETS.map((target) => zValidator(target, target === "header" ? header : ANY));
const SENT = z.object({
  "x-login": z.string(),
  "x-debug": z.string().optional(),
  cookie: z.string(),
  host: z.string(),
});
const VALID = {
  visit: c.calls(["/?page=2", c.post({ n: 1 })]),
  shows: ['{"page":"2"},{"theme":"dark"},{"n":1}'],
};
const seeValid = (see) => (ctx, next) => see(TARGETS.map((each) => ctx.req.valid(each))) ?? next();

export const stacks = {
  "hono-sessions": {
    ...c.SESSION,
    setup: (app, { see }) =>
      app.use(sessionMiddleware({ store: new MemoryStore() }), (ctx, next) => {
        const session = ctx.get("session");
        session.set("visits", (session.get("visits") ?? 0) + 1);
        see({ visits: session.get("visits") });
        return next();
      }),
    random: [/[\da-f]{8}-[\da-f-]{27}/],
  },
  "hono-rate-limiter": {
    ...c.LIMIT,
    setup(app, { see }) {
      const keyGenerator = ({ req }) => c.limited(see, req.header("x-login"));
      app.use(rateLimiter({ limit: 1, keyGenerator }));
    },
    clocks: ["ratelimit-reset", "retry-after"],
  },
  "@hono/zod-validator": {
    ...VALID,
    setup: (app, { see }) => app.use(...validators(ANY), seeValid(see)),
  },
  "@hono/zod-validator in front of the rules": {
    ...VALID,
    // Only names that the client sent, since nothing tells whether a schema would keep a new one.
    early: (app) => app.use(...validators(SENT)),
    setup: (app, { see }) => app.use(seeValid(see)),
  },
  "@hono/graphql-server": {
    ...c.QUERY,
    setup(app) {
      const schema = schemaWith((_root, _args, { req }) => req.header("x-login"));
      app.use(graphqlServer({ schema }));
    },
  },
  "graphql-yoga": {
    ...c.QUERY,
    setup(app, { see }) {
      const me = (_root, _args, { request }) =>
        see(fetchView(request)) ?? request.headers.get("x-login");
      const yoga = createYoga({ schema: schemaWith(me) });
      app.use(async ({ req }) => yoga.fetch(req.raw));
    },
  },
  "@hono/trpc-server": {
    setup(app, { see }) {
      const t = initTRPC.create();
      const me = t.procedure.input(z.number()).mutation(({ ctx, input }) => ctx.login + input);
      const createContext = ({ req: { url, headers } }) => {
        see(fetchView({ url, headers }));
        return { login: headers.get("x-login") };
      };
      app.use("/trpc/*", trpcServer({ router: t.router({ me }), createContext }));
    },
    visit: c.calls(["/trpc/me", c.post(1)]),
    shows: ['{"result":{"data":"ann1"}}'],
  },
  "@hono/mcp": {
    ...c.TOOL,
    setup: (app, { see }) =>
      app.all("/mcp", async (ctx) => {
        const server = new McpServer({ name: "shop", version: "1" });
        server.registerTool("me", {}, ({ requestInfo }) => {
          see(requestInfo);
          return c.toolFor(requestInfo.headers["x-login"]);
        });
        const transport = new StreamableHTTPTransport();
        await server.connect(transport);
        return transport.handleRequest(ctx);
      }),
  },
  "@orpc/server": {
    setup(app) {
      const handler = new RPCHandler({ me: os.handler(({ context }) => context.login) });
      app.use(async ({ req }) => {
        const context = { login: req.raw.headers.get("x-login") };
        return (await handler.handle(req.raw, { context })).response;
      });
    },
    visit: c.calls(["/me", c.post({})]),
    shows: ['{"json":"ann"}'],
  },
};
