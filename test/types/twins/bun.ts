import type { BunRequest, HTMLBundle, Serve, Server, ServerWebSocket, WebSocketHandler } from "bun";
import { reheader } from "reheader/bun";
import { rules, text } from "./kit.js";

type Chat = { user: string };
declare const page: HTMLBundle;
declare function takesServer(server: Server<undefined>): Response;

// Routes of each kind.
Bun.serve(
  reheader(rules, {
    routes: {
      "/": page,
      "/status": new Response("ok"),
      "/icon": Bun.file("icon.png"),
      "/off": false,
      "/files/*": { dir: "public", statCache: true },
      "/rest/*": (request) => text(request.url),
      "/orgs/:org/repos/:repo": ({ params: { org, repo } }) => text(org, repo),
      "/named/:id": (request: BunRequest<"/named/:id">) => text(request.params.id),
      "/posts/:id": {
        GET: (request, server) => text(request.params.id, server.requestIP(request)?.port),
        POST: async (request) => Response.json(await request.json()),
        HEAD: new Response(),
      },
      "/login"(request) {
        request.cookies.set("sid", "1", { httpOnly: true, sameSite: "lax" });
        return text(request.cookies.get("sid"));
      },
      "/later": () => new Promise((resolve) => setTimeout(() => resolve(text()), 1)),
    },
    fetch: (_request, server) => takesServer(server),
  }),
);
Bun.serve(reheader(rules, { fetch: () => new Promise((resolve) => resolve(text())) }));

// Addresses, TLS and the other settings.
Bun.serve(reheader(rules, { unix: "/tmp/app.sock", fetch: (request) => text(request.url) }));
Bun.serve(
  reheader(rules, {
    port: process.env.PORT ?? 3000,
    hostname: "localhost",
    idleTimeout: 30,
    development: { hmr: true },
    tls: [{ key: Bun.file("key.pem"), cert: Bun.file("cert.pem"), serverName: "a.example" }],
    fetch(request) {
      this.timeout(request, 60);
      return text(this.pendingRequests);
    },
    error(error) {
      return text(error.code, error.errno, error.syscall, this.url);
    },
  }),
);

// WebSockets without data, with `data`, with a type argument, and with annotations.
Bun.serve<undefined>(
  reheader(rules, {
    fetch: (request, server) => (server.upgrade(request) ? undefined : takesServer(server)),
    websocket: {
      perMessageDeflate: { compress: "16KB", decompress: "shared" },
      idleTimeout: 60,
      open: (socket) => void socket.cork((corked) => corked.send("hello")),
      message: (socket, message) => void socket.send(message),
      drain: (socket) => socket.resume(),
      close: (socket, code, reason) => void text(socket.remoteAddress, code, reason),
      ping: (socket, data) => void socket.pong(data),
      pong: (socket, data) => void socket.ping(data),
      error: (error, socket) => socket.close(1011, error.message),
    },
  }),
);

const sockets = new Set<ServerWebSocket<Chat>>();
export const chat: Server<Chat> = Bun.serve(
  reheader(rules, {
    routes: {
      "/rooms/:room": (request, server) =>
        void server.upgrade(request, { data: { user: request.params.room } }),
    },
    websocket: {
      data: {} as Chat,
      open: (socket) => void sockets.add(socket),
      message: (socket, message) => void chat.publish(socket.data.user, message),
    },
  }),
);
const lobby = Bun.serve(
  reheader(rules, {
    fetch(request, server) {
      const options = { headers: { "set-cookie": "a=1" }, data: { user: "ann" } };
      return server.upgrade(request, options) ? undefined : text();
    },
    websocket: {
      data: {} as Chat,
      message(socket, message) {
        lobby.publish(socket.data.user, message);
      },
    },
  }),
);
Bun.serve<Chat>(
  reheader(rules, {
    fetch(request, server) {
      // @ts-expect-error: the data is checked
      server.upgrade(request, { data: { user: 1 } });
      server.upgrade(request, { data: { user: "ann" } });
    },
    websocket: { message: (socket) => void socket.send(socket.data.user) },
  }),
);
Bun.serve<Chat, "/rooms/:room">(
  reheader(rules, {
    routes: {
      "/rooms/:room": (request, server) =>
        void server.upgrade(request, { data: { user: request.params.room } }),
    },
    websocket: { open: (socket) => void sockets.add(socket), message() {} },
  }),
);
Bun.serve<{ kind: "user"; id: number } | { kind: "guest" }>(
  reheader(rules, {
    fetch: (request, server) => void server.upgrade(request, { data: { kind: "guest" } }),
    websocket: { message: ({ data }) => void text(data.kind === "user" && data.id) },
  }),
);
export const declared: Server<Chat> = Bun.serve(
  reheader(rules, {
    fetch: (request, server) => void server.upgrade(request, { data: { user: "ann" } }),
    websocket: { message: (socket) => void socket.send(socket.data.user) },
  }),
);
Bun.serve(
  reheader(rules, {
    fetch: (request, server) => void server.upgrade(request, { data: { user: "ann" } }),
    websocket: {
      open: (socket: ServerWebSocket<Chat>) => void sockets.add(socket),
      message: (socket) => void socket.send(socket.data.user),
    },
  }),
);
declare const websocket: WebSocketHandler<Chat>;
Bun.serve(
  reheader(rules, {
    fetch: (request, server) => void server.upgrade(request, { data: { user: "ann" } }),
    websocket,
  }),
);

// Reloading, from outside and from a handler.
chat.reload(
  reheader(rules, {
    routes: { "/version/:id": (request) => text(request.params.id) },
    websocket: { message: (socket) => void socket.send(socket.data.user) },
  }),
);
Bun.serve(
  reheader(rules, {
    fetch(_request, server) {
      server.reload({ fetch: (request) => text(request.url) });
      server.reload({ routes: { "/:id": (request) => text(request.params.id) } });
      return text();
    },
  }),
);

// Options that are made apart from the server.
export const options: Serve.Options<Chat> = reheader(rules, {
  fetch: (request, server) => void server.upgrade(request, { data: { user: "ann" } }),
  websocket: { message: (socket) => void socket.send(socket.data.user) },
});
Bun.serve(reheader(rules, options));
Bun.serve(reheader(rules, { ...options, development: false }));
export default reheader(rules, {
  port: 3000,
  fetch: (request, server) => text(server.requestIP(request)?.address),
  error: (error) => text(error.code),
}) satisfies Serve.Options<undefined>;
export const checked = reheader(rules, {
  fetch: (request, server) => void server.upgrade(request, { data: { user: "ann" } }),
  websocket: { message: (socket) => void socket.send(socket.data.user) },
} satisfies Serve.Options<Chat>);

// Single handlers.
Bun.serve({ fetch: reheader(rules, (request, server) => text(server.requestIP(request)?.port)) });
Bun.serve({ fetch: reheader(rules, () => new Promise((resolve) => resolve(text()))) });
Bun.serve({
  routes: {
    "/users/:id": reheader(rules, (request) => text(request.params.id)),
    "/posts/:id": { GET: reheader(rules, async (request) => text(request.params.id)) },
  },
});
Bun.serve<Chat>({
  fetch: reheader(rules, (request, server) => {
    server.upgrade(request, { data: { user: "ann" } });
  }),
  websocket,
});
Bun.serve({
  fetch: reheader(rules, async (request, server) =>
    server.upgrade(request) ? undefined : takesServer(server),
  ),
  websocket: { message: (socket, message) => void socket.send(message) },
});
