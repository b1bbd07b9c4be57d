// Libraries that need no framework, most of which attach to the server by themselves.
import { createServer } from "node:http";
import { Writable } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { createTerminus } from "@godaddy/terminus";
import { os } from "@orpc/server";
import { RPCHandler } from "@orpc/server/node";
import formidable from "formidable";
import { useServer } from "graphql-ws/use/ws";
import { createSchema, createYoga } from "graphql-yoga";
import httpProxy from "http-proxy";
import { createHttpTerminator } from "http-terminator";
import jayson from "jayson";
import { Server as SocketIo } from "socket.io";
import stoppable from "stoppable";
import { WebSocketServer } from "ws";
import * as c from "../../support/calls.js";
import { fetchView, viewOf } from "../../support/views.js";

export const forms = ["server"];

export async function start(stack, kit) {
  const server = kit.guard(stack.create?.() ?? createServer());
  server.on("request", (req) => kit.see(viewOf(req)));
  await stack.setup?.(server, kit);
  return server;
}

const greet = (req, res) => res.end(`hello ${req.headers["x-login"]}`);
const schemaWith = (me) => createSchema({ typeDefs: c.SCHEMA, resolvers: { Query: { me } } });

/** The second request on a connection starts the shutdown, and must still get its answer. */
const shutdown = (prepare) => ({
  setup(server, { after, see }) {
    const stop = prepare(server);
    server.on("request", async (req, res) => {
      if (req.url === "/last") {
        const stopped = stop();
        after(() => stopped.then(() => see("stopped")));
        await sleep(5);
      }
      greet(req, res);
    });
  },
  visit: c.calls("/", "/last"),
  shows: ["stopped", "hello ann"],
});

export const stacks = {
  formidable: {
    ...c.FILE,
    setup: (server) =>
      server.on("request", async (req, res) => {
        const fileWriteStreamHandler = () => new Writable({ write: (_chunk, _as, done) => done() });
        const form = formidable({ hashAlgorithm: "sha1", fileWriteStreamHandler });
        res.end((await form.parse(req))[1].file[0].hash);
      }),
  },
  "graphql-yoga": {
    ...c.QUERY,
    setup(server, { see }) {
      const schema = schemaWith((_root, _args, { request }) => {
        see(fetchView(request));
        return request.headers.get("x-login");
      });
      server.on("request", createYoga({ schema }));
    },
  },
  "graphql-ws": {
    ...c.SOCKET,
    setup(server, { see }) {
      const schema = schemaWith((_root, _args, req) => req.headers["x-login"]);
      const onConnect = ({ extra }) => see(viewOf(extra.request));
      const context = ({ extra }) => extra.request;
      useServer({ schema, context, onConnect }, new WebSocketServer({ server }));
    },
    visit(ask) {
      const query = { id: "1", type: "subscribe", payload: { query: "{ me }" } };
      const says = [{ type: "connection_init" }, query].map((each) => JSON.stringify(each));
      return ask("/graphql", { says, protocol: "graphql-transport-ws" });
    },
    shows: c.QUERY.shows,
  },
  "@orpc/server": {
    setup(server, { see }) {
      const me = os.handler(({ context }) => context.headers["x-login"]);
      const look = ({ request: { url, headers }, next }) => see({ url, headers }) ?? next();
      const handler = new RPCHandler({ me }, { interceptors: [look] });
      server.on("request", (req, res) => {
        handler.handle(req, res, { context: { headers: req.headers } });
      });
    },
    visit: c.calls(["/me", c.post({})]),
    shows: ['{"json":"ann"}', "https://shop.example/me"],
  },
  jayson: {
    create: () => new jayson.Server({ add: ([a, b], done) => done(null, a + b) }).http(),
    visit: c.calls(["/", c.post({ jsonrpc: "2.0", id: 1, method: "add", params: [1, 2] })]),
    shows: ['"result":3'],
  },
  ws: {
    ...c.SOCKET,
    setup: (server, { see }) =>
      new WebSocketServer({ server, verifyClient: ({ secure }) => secure }).on(
        "connection",
        (socket, req) => {
          see(viewOf(req));
          socket.on("message", (text) => socket.send(`${text} from ${req.headers["x-login"]}`));
        },
      ),
  },
  "socket.io": {
    setup(server, { after, see }) {
      const io = new SocketIo(server, { serveClient: false });
      after(() => io.close());
      let id = 0;
      io.engine.generateId = () => `id${++id}`;
      io.on("connection", ({ handshake: { headers, url, query, secure, address } }) => {
        see({ headers, url, query, secure, address });
      });
    },
    async visit(ask) {
      const path = "/socket.io/?EIO=4&transport=";
      await ask(`${path}polling`);
      await ask(`${path}polling&sid=id1`, { method: "POST", body: "40" });
      await ask(`${path}polling&sid=id1`);
      await ask(`${path}websocket`, { says: ["40"], greetings: 1 });
    },
    shows: ['"transport":"polling"', '"transport":"websocket"', '"secure":true'],
    random: [...c.SOCKET.random, /(?<="sid":")[\w-]{20}/],
  },
  "http-proxy": {
    ...c.PROXY,
    async setup(server, { upstream }) {
      const proxy = httpProxy.createProxyServer({ target: await upstream(), xfwd: true });
      server.on("request", (req, res) => proxy.web(req, res));
      server.on("upgrade", (req, socket, head) => proxy.ws(req, socket, head));
    },
  },
  stoppable: shutdown((server) => {
    stoppable(server);
    return () => new Promise((resolve) => server.stop(resolve));
  }),
  "http-terminator": shutdown((server) => createHttpTerminator({ server }).terminate),
  "@godaddy/terminus": {
    setup(server, { see }) {
      const healthChecks = { "/health": async () => see("checked") };
      createTerminus(server.on("request", greet), { healthChecks });
    },
    visit: c.calls("/health", "/"),
    shows: ['{"status":"ok"}', "hello ann"],
  },
};
