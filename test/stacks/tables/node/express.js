import { createServer } from "node:http";
import { ApolloServer } from "@apollo/server";
import { expressMiddleware } from "@as-integrations/express5";
import { initTRPC } from "@trpc/server";
import { createExpressMiddleware } from "@trpc/server/adapters/express";
import compression from "compression";
import cookieParser from "cookie-parser";
import cookieSession from "cookie-session";
import cors from "cors";
import { doubleCsrf } from "csrf-csrf";
import express from "express";
import httpContext from "express-http-context";
import { expressjwt } from "express-jwt";
import { rateLimit } from "express-rate-limit";
import session from "express-session";
import expressWs from "express-ws";
import express4 from "express4";
import helmet from "helmet";
import { createProxyMiddleware } from "http-proxy-middleware";
import { getIronSession } from "iron-session";
import morgan from "morgan";
import multer from "multer";
import { Passport } from "passport";
import { Strategy as Bearer } from "passport-http-bearer";
import pinoHttp from "pino-http";
import * as c from "../../support/calls.js";
import { expressView } from "../../support/views.js";

export const forms = ["server", "middleware"];

export async function start(stack, kit) {
  const app = (stack.express ?? express)();
  const server = kit.guard(createServer(app));
  stack.early?.(app, kit);
  kit.useRules(app);
  await stack.setup?.(app, { ...kit, server });
  app.use((req, res) => {
    kit.see(expressView(req));
    res.send(`hello ${req.get("x-login")}`);
  });
  app.use((error, _req, res, _next) => res.status(error.status ?? 500).send(error.message));
  return server;
}

const step = (action) => async (req, res, next) => {
  await action(req, res);
  next();
};
const counter = (see) => step((req) => c.count(see, req.session));

const expressSession = {
  ...c.SESSION,
  setup(app, { see }) {
    const options = { secret: c.SECRET, resave: false, saveUninitialized: false };
    app.use(session({ ...options, genid: () => "id", cookie: { secure: true } }), counter(see));
  },
};

export const stacks = {
  "express-session": expressSession,
  "express-session on Express 4": { ...expressSession, express: express4 },
  "cookie-session": {
    ...c.SESSION,
    setup: (app, { see }) => app.use(cookieSession({ secret: c.SECRET }), counter(see)),
    shows: ['"visits":2', "; secure"],
  },
  "iron-session": {
    ...c.SESSION,
    setup: (app, { see }) =>
      app.use(
        step(async (req, res) => {
          const data = await getIronSession(req, res, { cookieName: "s", password: c.SECRET });
          c.count(see, data);
          await data.save();
        }),
      ),
    random: [/Fe26\.2[^;]+/],
  },
  "cookie-parser, express.json and compression in front of the rules, on Express 4": {
    express: express4,
    early: (app) => app.use(compression({ threshold: 0 }), cookieParser(), express4.json()),
    visit: c.calls(["/?a[b]=1", c.post({ n: 1 }, { "Accept-Encoding": "gzip" })]),
    shows: [...c.GZIP.shows, '"cookies":{"theme":"dark"}', '"body":{"n":1}', '{"a":{"b":"1"}}'],
  },
  "passport and passport-http-bearer": {
    ...c.BEARER,
    setup(app) {
      const passport = new Passport().use(new Bearer((_token, done) => done(null, { sub: "ann" })));
      app.use(passport.authenticate("bearer", { session: false }));
    },
  },
  "express-jwt": {
    ...c.BEARER,
    setup: (app) => app.use(expressjwt({ secret: c.SECRET, algorithms: ["HS256"] })),
  },
  "csrf-csrf and cookie-parser": {
    setup(app) {
      const { generateCsrfToken, doubleCsrfProtection } = doubleCsrf({
        getSecret: () => c.SECRET,
        getSessionIdentifier: (req) => req.get("x-login"),
      });
      app.use(cookieParser(), doubleCsrfProtection);
      app.get("/token", (req, res) => res.end(generateCsrfToken(req, res)));
    },
    async visit(ask) {
      await ask("/", c.post({}, { "X-Csrf-Token": (await ask("/token")).body }));
      await ask("/", c.post({}));
    },
    shows: ["hello ann", '"status":403'],
    random: [/[\da-f]{64}/],
  },
  "helmet and cors": {
    setup: (app) => app.use(helmet(), cors({ origin: true })),
    visit: c.calls(
      ["/", { method: "OPTIONS", headers: { Origin: "https://a.example" } }],
      ["/", { headers: { Origin: "https://a.example" } }],
    ),
    shows: ["strict-transport-security", '"status":204', '"vary":"Origin"'],
  },
  morgan: {
    setup(app, { see }) {
      const format = ":remote-addr :method :url :status :req[x-login] :req[cookie] :req[host]";
      app.use(morgan(format, { stream: { write: see } }));
    },
    shows: ["127.0.0.1 GET /?page=2 200 ann theme=dark shop.example"],
  },
  "pino-http": {
    setup: (app, { see }) => app.use(pinoHttp({}, c.logTo(see))),
    shows: ["request completed"],
  },
  "express-http-context": {
    setup: (app, { see }) =>
      app.use(
        httpContext.middleware,
        step((req) => httpContext.set("who", req.get("x-login"))),
        express.json({ limit: "1mb" }),
        step(() => see({ who: httpContext.get("who") })),
      ),
    visit: c.calls(["/", c.post({ n: 1 })]),
    shows: ['"who":"ann"'],
  },
  compression: { ...c.GZIP, setup: (app) => app.use(compression({ threshold: 0 })) },
  "multer, with Expect: 100-continue": {
    ...c.FILE,
    setup: (app, { see }) =>
      app.use(
        multer().single("file"),
        step((req) => see(c.digest(req.file.buffer))),
      ),
    visit: c.calls(
      ["/", c.UPLOAD],
      ["/", { ...c.UPLOAD, headers: { ...c.UPLOAD.headers, Expect: "100-continue" } }],
    ),
  },
  "express-rate-limit, with trust proxy": {
    ...c.LIMIT,
    setup(app, { see }) {
      const keyGenerator = (req) => c.limited(see, req.get("x-login"));
      app.set("trust proxy", "loopback").use(rateLimit({ limit: 1, keyGenerator }));
    },
    shows: [...c.LIMIT.shows, '"ip":"203.0.113.7"'],
    clocks: ["x-ratelimit-reset", "retry-after"],
  },
  "@apollo/server": {
    ...c.QUERY,
    async setup(app, { after, see }) {
      const me = (_root, _args, { req }) => req.get("x-login");
      const apollo = new ApolloServer({
        typeDefs: c.SCHEMA,
        resolvers: { Query: { me } },
        stopOnTerminationSignals: false,
        plugins: [
          { requestDidStart: async ({ request }) => see([...request.http.headers].sort()) },
        ],
      });
      await apollo.start();
      after(() => apollo.stop());
      app.use(express.json(), expressMiddleware(apollo, { context: async (both) => both }));
    },
  },
  "@trpc/server": {
    setup(app, { see }) {
      const t = initTRPC.create();
      const router = t.router({ me: t.procedure.mutation(({ ctx }) => ctx.login) });
      const createContext = ({ req, info }) => {
        see({ url: info.url, req: expressView(req) });
        return { login: req.get("x-login") };
      };
      app.use("/trpc", createExpressMiddleware({ router, createContext }));
    },
    visit: c.calls(["/trpc/me", c.post({})]),
    shows: ['{"result":{"data":"ann"}}', "https://shop.example/"],
  },
  "express-ws": {
    ...c.SOCKET,
    setup: (app, { see, server }) =>
      expressWs(app, server).app.ws("/ws", (socket, req) => {
        see(expressView(req));
        socket.on("message", (text) => socket.send(`${text} from ${req.get("x-login")}`));
      }),
    forms: ["server"],
  },
  "http-proxy-middleware": {
    ...c.PROXY,
    async setup(app, { upstream }) {
      app.use(createProxyMiddleware({ target: await upstream(), ws: true, xfwd: true }));
    },
    forms: ["server"],
  },
  "express.static": { ...c.STATIC, setup: (app) => app.use(express.static(c.PUBLIC)) },
};
