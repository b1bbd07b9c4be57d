import compress from "@fastify/compress";
import cookie from "@fastify/cookie";
import proxy from "@fastify/http-proxy";
import jwt from "@fastify/jwt";
import multipart from "@fastify/multipart";
import rateLimit from "@fastify/rate-limit";
import { fastifyRequestContext, requestContext } from "@fastify/request-context";
import session from "@fastify/session";
import files from "@fastify/static";
import websocket from "@fastify/websocket";
import Fastify from "fastify";
import mercurius from "mercurius";
import * as c from "../../support/calls.js";
import { fastifyView } from "../../support/views.js";

export const forms = ["server"];

export async function start(stack, kit) {
  const app = Fastify({ forceCloseConnections: true, ...stack.options?.(kit) });
  kit.guard(app.server);
  kit.after(() => app.close());
  await stack.setup?.(app, kit);
  app.addHook("preHandler", async (request) => kit.see(fastifyView(request)));
  if (!stack.ownsRoot) app.all("/", async ({ headers }) => `hello ${headers["x-login"]}`);
  await app.listen({ port: 0, host: "127.0.0.1", listenTextResolver: () => "listening" });
  return app.server;
}

export const stacks = {
  "@fastify/session and @fastify/cookie": {
    ...c.SESSION,
    async setup(app, { see }) {
      await app.register(cookie).register(session, { secret: c.SECRET, idGenerator: () => "id" });
      app.addHook("preHandler", async (request) => c.count(see, request.session));
    },
  },
  "@fastify/jwt": {
    ...c.BEARER,
    async setup(app) {
      await app.register(jwt, { secret: c.SECRET });
      app.addHook("onRequest", (request) => request.jwtVerify());
    },
  },
  pino: {
    options({ see }) {
      const log = c.logTo((entry) => entry.reqId && see(entry));
      return { logger: { stream: log } };
    },
    shows: ["request completed", '"url":"/?page=2","host":"shop.example"'],
  },
  "@fastify/request-context": {
    async setup(app, { see }) {
      const defaultStoreValues = ({ headers }) => ({ who: headers["x-login"] });
      await app.register(fastifyRequestContext, { defaultStoreValues });
      app.addHook("preHandler", async () => see({ who: requestContext.get("who") }));
    },
    visit: c.calls(["/", c.post({ n: 1 })]),
    shows: ['"who":"ann"'],
  },
  "@fastify/compress": { ...c.GZIP, setup: (app) => app.register(compress, { threshold: 0 }) },
  "@fastify/multipart": {
    ...c.FILE,
    async setup(app, { see }) {
      await app.register(multipart);
      app.addHook("preHandler", async (request) => {
        see(c.digest(await (await request.file()).toBuffer()));
      });
    },
  },
  "@fastify/rate-limit, with trustProxy": {
    ...c.LIMIT,
    options: () => ({ trustProxy: "loopback" }),
    setup: (app, { see }) =>
      app.register(rateLimit, {
        max: 1,
        keyGenerator: ({ headers }) => c.limited(see, headers["x-login"]),
        errorResponseBuilder: () => ({ statusCode: 429 }),
      }),
    shows: [...c.LIMIT.shows, '"ip":"203.0.113.7"'],
    clocks: ["x-ratelimit-reset", "retry-after"],
  },
  mercurius: {
    ...c.QUERY,
    setup(app) {
      const me = (_root, _args, { reply }) => reply.request.headers["x-login"];
      return app.register(mercurius, { schema: c.SCHEMA, resolvers: { Query: { me } } });
    },
  },
  "@fastify/websocket": {
    ...c.SOCKET,
    async setup(app) {
      await app.register(websocket);
      app.get("/ws", { websocket: true }, (socket, { headers }) => {
        socket.on("message", (text) => socket.send(`${text} from ${headers["x-login"]}`));
      });
    },
  },
  "@fastify/http-proxy": {
    ...c.PROXY,
    ownsRoot: true,
    async setup(app, { upstream }) {
      await app.register(proxy, { upstream: await upstream(), websocket: true });
    },
  },
  "@fastify/static": { ...c.STATIC, setup: (app) => app.register(files, { root: c.PUBLIC }) },
};
