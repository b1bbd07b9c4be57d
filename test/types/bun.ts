import type { BunRequest, Server, ServerWebSocket } from "bun";
import { Hono } from "hono";
import { alias, type Rules, reheaderFetch, set } from "reheader";
import { type BunServer, reheader } from "reheader/bun";
import { type Callbacks, exactly } from "./expect.js";

const rules = [alias("a", "b")];

export const client: typeof fetch = reheaderFetch(rules);
reheaderFetch(rules, (input, init) => fetch(input, init))("http://a");

Bun.serve(
  reheader([set("a", ({ context, request }) => context.requestIP(request)?.address)], {
    port: 0,
    hostname: "127.0.0.1",
    routes: {
      "/static": new Response("a"),
      "/file": Bun.file("a"),
      "/off": false,
      "/users/:id/posts/:post": (request) => {
        // @ts-expect-error: the path has no such param
        request.params.other;
        request.cookies.set("a", "1", { httpOnly: true });
        return new Response(exactly<string>()(request.params.id) + request.params.post);
      },
      "/orders/:id": {
        GET: async (request, server) => new Response(request.params.id + server.pendingRequests),
        POST: new Response("a"),
      },
    },
    fetch: (request, server) => new Response(server.requestIP(request)?.address),
    error: (error) => new Response(error.message),
  }),
);

const server = Bun.serve(
  reheader(rules, {
    fetch(request, server) {
      if (server.upgrade(request, { data: { user: "ann" } })) return;
      return new Response(this.url.href);
    },
    websocket: {
      data: {} as { user: string },
      open: (socket) => void socket.subscribe(exactly<string>()(socket.data.user)),
      message(socket, message) {
        socket.send(message);
        message.toString("utf8");
      },
    },
  }),
);
exactly<Server<{ user: string }>>()(server);

// Handlers that were written against Bun's own types.
declare function user(request: BunRequest<"/users/:id">, server: Server<number>): Response;
declare function fallback(request: Request, server: Server<number>): Promise<Response | undefined>;
declare function message(socket: ServerWebSocket<number>, text: string | Buffer): void;
Bun.serve(
  reheader(rules, { routes: { "/users/:id": user }, fetch: fallback, websocket: { message } }),
);
Bun.serve(
  reheader(rules, {
    routes: { "/users/:id": (request, server) => user(request, server) },
    fetch: (request, server) => fallback(request, server),
    websocket: { data: 0 as number, message: (socket, text) => message(socket, text) },
  }),
);
declare const whole: Bun.Serve.Options<undefined, "/a/:id">;
Bun.serve(reheader(rules, whole));

Bun.serve({
  fetch: reheader(rules, (request, server) => new Response(server.requestIP(request)?.address)),
});
Bun.serve({ routes: { "/users/:id": reheader(rules, user) }, websocket: { message } });
Bun.serve({ routes: { "/a/:id": reheader(rules, (request) => new Response(request.params.id)) } });
Bun.serve(reheader(rules, { fetch: new Hono().fetch }));
export default reheader(rules, new Hono());

declare const typed: Rules<BunServer>;
declare const native: Rules<Server<number>>;
Bun.serve(reheader(typed, { fetch: fallback, websocket: { message } }));
Bun.serve(reheader(native, { fetch: fallback, websocket: { message } }));
Bun.serve<number>(reheader(typed, { fetch: fallback, websocket: { message() {} } }));
Bun.serve<number>({ fetch: reheader(typed, fallback), websocket: { message } });

// A new kind of callback might take a request, and would get the client's.
exactly<"fetch" | "error">()({} as Callbacks<Bun.Serve.Options<undefined>>);
