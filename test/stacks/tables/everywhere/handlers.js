// Libraries that make a Fetch handler. `create` gives it as their docs hand it to a server.
import { McpServer as McpServer1 } from "@modelcontextprotocol/sdk/server/mcp.js";
import { WebStandardStreamableHTTPServerTransport } from "@modelcontextprotocol/sdk/server/webStandardStreamableHttp.js";
import { createMcpHandler, McpServer } from "@modelcontextprotocol/server";
import { initTRPC } from "@trpc/server";
import { fetchRequestHandler } from "@trpc/server/adapters/fetch";
import { betterAuth } from "better-auth";
import { memoryAdapter } from "better-auth/adapters/memory";
import { newHttpBatchRpcResponse, RpcTarget } from "capnweb";
import { createSchema, createYoga } from "graphql-yoga";
import * as h3 from "h3";
import { AutoRouter, cors, withContent, withCookies } from "itty-router";
import * as c from "../../support/calls.js";
import { fetchView, greet } from "../../support/views.js";

export const forms = ["server", "app.fetch"];

export const start = async (stack, kit) => kit.serve({ fetch: kit.wrap(await stack.create(kit)) });

const loginOf = (see, request) => see(fetchView(request)) ?? request.headers.get("x-login");
const ORIGIN = { Origin: "https://shop.example" };
const ACCOUNT = { email: "a@shop.example", password: "long enough", name: "A" };

function h3App(see, setup) {
  const app = new h3.H3();
  setup(app);
  return app.all("/**", (event) => {
    see({
      url: [event.url.href, h3.getRequestURL(event).href],
      query: h3.getQuery(event),
      cookies: h3.parseCookies(event),
    });
    return greet(see, event.req);
  }).fetch;
}

export const stacks = {
  "a handler that reads, clones and echoes a body": {
    create:
      ({ see }) =>
      async (request) => {
        if (request.method !== "PUT") return greet(see, request);
        see(c.digest(await (await request.clone().formData()).get("file").text()));
        return new Response(request.body.pipeThrough(new TransformStream()));
      },
    async visit(ask) {
      await ask("/?page=2", { method: "HEAD" });
      await ask("/", c.post(1));
      await ask("/", c.post(c.LARGE, { "Transfer-Encoding": "chunked" }));
      await ask("/", { ...c.UPLOAD, method: "PUT" });
    },
    shows: ['"length":200002', "--edge--", ...c.FILE.shows],
  },
  "a handler that passes its request to fetch": {
    ...c.PROXY,
    async create({ upstream }) {
      const origin = await upstream();
      return (request) => fetch(origin + new URL(request.url).search, request);
    },
    visit: c.calls("/?page=2", ["/", c.post(1)], ["/", c.post(c.LARGE)]),
    shows: ["upstream got 1 bytes", "upstream got 200002 bytes"],
  },
  "h3, with a session and a mounted app": {
    ...c.SESSION,
    create: ({ see }) =>
      h3App(see, (app) => {
        app.use(async (event) => {
          const session = await h3.useSession(event, { password: c.SECRET });
          await session.update(({ visits = 0 }) => ({ visits: visits + 1 }));
          see(session.data);
        });
        app.mount("/inner", (request) => greet(see, request));
      }),
    visit: c.calls("/?page=2", ["/inner/a?page=2", c.post(c.LARGE)]),
    shows: ['"visits":2', '"length":200002'],
    random: [/Fe26[^;]+/, /Expires=[^;]+/],
  },
  "h3's proxyRequest and bodyLimit": {
    ...c.PROXY,
    async create({ see, upstream }) {
      const origin = await upstream();
      return h3App(see, (app) =>
        app
          .use(h3.bodyLimit(300_000))
          .use((event) => h3.proxyRequest(event, origin + event.url.search)),
      );
    },
    visit: c.calls(["/?page=2", c.post(c.LARGE)]),
    shows: ["upstream got 200002 bytes"],
  },
  "itty-router": {
    create({ see }) {
      const { preflight, corsify } = cors({ origin: ORIGIN.Origin });
      return AutoRouter({ before: [preflight, withCookies], finally: [corsify] }).post(
        "/:id",
        withContent,
        (request) => {
          const { id, query, cookies, content } = request;
          return { id, query, cookies, content, login: loginOf(see, request) };
        },
      ).fetch;
    },
    visit: c.calls(["/7?page=2", c.post(1, ORIGIN)]),
    shows: ['{"id":"7","query":{"page":"2"},"cookies":{"theme":"dark"},"content":1,"login":"ann"}'],
  },
  "graphql-yoga": {
    create({ see }) {
      const me = (_root, _args, { request }) => loginOf(see, request);
      return createYoga({
        schema: createSchema({ typeDefs: c.SCHEMA, resolvers: { Query: { me } } }),
      });
    },
    visit: c.calls("/graphql?query={me}", ["/graphql", c.post({ query: "{ me }" }, ORIGIN)]),
    shows: c.QUERY.shows,
  },
  "@trpc/server, with a batch and a subscription": {
    create({ see }) {
      const t = initTRPC.create();
      const router = t.router({
        me: t.procedure.query(({ ctx }) => ctx.login),
        add: t.procedure.input(Number).mutation(({ ctx, input }) => ctx.login + input),
        news: t.procedure.subscription(async function* ({ ctx }) {
          yield `news for ${ctx.login}`;
        }),
      });
      const createContext = ({ req }) => ({ login: loginOf(see, req) });
      return (req) => fetchRequestHandler({ endpoint: "/trpc", req, router, createContext });
    },
    visit: c.calls("/trpc/me,me?batch=1", ["/trpc/add", c.post(1)], "/trpc/news"),
    shows: ['{"data":"ann"}}]', '"data":"ann1"', "news for ann"],
  },
  capnweb: {
    create:
      ({ see }) =>
      (request) => {
        class Api extends RpcTarget {
          me() {
            return loginOf(see, request);
          }
        }
        return newHttpBatchRpcResponse(request, new Api());
      },
    visit: c.calls([
      "/",
      { method: "POST", body: '["push",["pipeline",0,["me"],[]]]\n["pull",1]' },
    ]),
    shows: ['["resolve",1,"ann"]'],
  },
  "@modelcontextprotocol/sdk, which checks the Host": {
    ...c.TOOL,
    create:
      ({ see }) =>
      async (request) => {
        const server = new McpServer1({ name: "shop", version: "1" });
        server.registerTool("me", {}, ({ requestInfo }) => {
          see(requestInfo);
          return c.toolFor(requestInfo.headers["x-login"]);
        });
        const transport = new WebStandardStreamableHTTPServerTransport({
          enableDnsRebindingProtection: true,
          allowedHosts: ["shop.example"],
        });
        await server.connect(transport);
        return transport.handleRequest(request);
      },
  },
  "@modelcontextprotocol/server": {
    ...c.TOOL,
    create({ see }) {
      const handler = createMcpHandler(() => {
        const server = new McpServer({ name: "shop", version: "1" });
        server.registerTool("me", {}, ({ http }) => c.toolFor(loginOf(see, http.req)));
        return server;
      });
      return (request) => handler.fetch(request);
    },
  },
  "better-auth, which takes its URL from the request": {
    create: ({ see }) =>
      betterAuth({
        secret: c.SECRET,
        baseURL: { allowedHosts: ["shop.example"] },
        database: memoryAdapter({ user: [], session: [], account: [], verification: [] }),
        telemetry: { enabled: false },
        logger: { disabled: true },
        // It is off by default in a test.
        advanced: { disableOriginCheck: false },
        // The real hash is slow by design.
        emailAndPassword: { enabled: true, password: { hash: async (text) => text } },
        databaseHooks: {
          user: {
            create: {
              before: (user, { request }) => ({ data: { ...user, name: loginOf(see, request) } }),
            },
          },
        },
      }).handler,
    visit: c.calls(
      ["/api/auth/sign-up/email", c.post(ACCOUNT, ORIGIN)],
      "/api/auth/get-session",
      ["/api/auth/sign-out", c.post({}, { Origin: "http://inner.example:8080" })],
      ["/api/auth/sign-out", c.post({}, ORIGIN)],
    ),
    shows: ['"ipAddress":"203.0.113.7"', '"name":"ann"', '"status":403', '{"success":true}'],
    random: [/session_token=[^;]+/, /\w{32}/, /\d{4}-[\d-]+T[\d:.]+Z/],
  },
};
