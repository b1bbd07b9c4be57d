// Bun's own routes, and libraries that give options for `Bun.serve`.
import { Server as Engine } from "@socket.io/bun-engine";
import { makeHandler } from "graphql-ws/use/bun";
import { createSchema, createYoga } from "graphql-yoga";
import { Server as SocketIo } from "socket.io";
import * as c from "../../support/calls.js";
import { fetchView, greet } from "../../support/views.js";

export const forms = ["server"];

export const start = (stack, kit) => kit.serve(stack.create(kit));

const schemaWith = (me) => createSchema({ typeDefs: c.SCHEMA, resolvers: { Query: { me } } });

export const stacks = {
  "routes, with params and cookies": {
    create: ({ see }) => ({
      routes: {
        "/users/:id": {
          POST(request, server) {
            const { params, cookies } = request;
            cookies.set("visits", `${Number(cookies.get("visits") ?? 0) + 1}`);
            see({ params, cookies, ip: server.requestIP(request).address });
            server.timeout(request, 5);
            return greet(see, request);
          },
        },
      },
    }),
    visit: c.calls(["/users/7", c.post(1)], ["/users/7", c.post(c.LARGE)]),
    shows: ['"id":"7"', "visits=2", '"length":200002'],
  },
  "a Yoga, which is a function": {
    ...c.QUERY,
    create({ see }) {
      const me = (_root, _args, { request }) =>
        see(fetchView(request)) ?? request.headers.get("x-login");
      return { routes: { "/graphql": createYoga({ schema: schemaWith(me) }) } };
    },
  },
  "graphql-ws": {
    ...c.SOCKET,
    create: ({ see }) => ({
      fetch(request, server) {
        see(fetchView(request));
        server.upgrade(request, { data: { login: request.headers.get("x-login") } });
      },
      websocket: makeHandler({
        schema: schemaWith((_root, _args, { login }) => login),
        context: ({ extra }) => extra.socket.data,
      }),
    }),
    visit: c.calls([
      "/graphql",
      {
        protocol: "graphql-transport-ws",
        says: [
          '{"type":"connection_init"}',
          '{"type":"subscribe","id":"1","payload":{"query":"{ me }"}}',
        ],
      },
    ]),
    shows: c.QUERY.shows,
  },
  "@socket.io/bun-engine": {
    create({ see, after }) {
      const engine = new Engine({ path: "/socket.io/" });
      const io = new SocketIo().bind(engine);
      io.use((socket, next) => {
        const { headers, query, url, address } = socket.handshake;
        see({ headers, query, url, address });
        next(new Error(`not for ${headers["x-login"]}`));
      });
      after(() => void engine.close());
      return engine.handler();
    },
    visit: c.calls(["/socket.io/?EIO=4&transport=websocket", { greetings: 1, says: ["40"] }]),
    shows: ["not for ann"],
    random: [...c.SOCKET.random, /"sid":"[^"]+/],
  },
};
