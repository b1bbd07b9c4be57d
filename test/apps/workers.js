import { DurableObject, WorkerEntrypoint } from "cloudflare:workers";
import { Hono } from "hono";
import { reheaderFetch, set } from "reheader";
import { forward } from "reheader/forward";
import { reheader } from "reheader/workers";
import { mirror, rules } from "./common.js";

const bound = (name) => [
  set(name, ({ context }) => `${context.env.GREETING} ${typeof context.ctx.waitUntil}`),
];

function echo(request) {
  const [client, socket] = Object.values(new WebSocketPair());
  socket.accept();
  socket.addEventListener("message", ({ data }) =>
    socket.send(`${data} ${request.headers.get("customer-key")}`),
  );
  return new Response(null, { status: 101, webSocket: client, headers: { vary: "customer-key" } });
}

export const Service = reheader(
  bound("x-service"),
  class extends WorkerEntrypoint {
    #name = "service";
    fetch(request) {
      if (request.url.includes("/zipped")) {
        return new Response("plain", { headers: { "content-encoding": "gzip" } });
      }
      return mirror(request, { name: this.#name, greeting: this.env.GREETING });
    }
    greet(whom) {
      return `${this.env.GREETING} ${whom} from ${this.#name}`;
    }
  },
);

export const Room = reheader(
  bound("x-room"),
  class extends DurableObject {
    #visits = 0;
    fetch = (request) =>
      request.headers.has("upgrade") ? echo(request) : mirror(request, { visits: ++this.#visits });
    visits() {
      return this.#visits;
    }
  },
);

export const Plain = reheader(
  bound("x-room"),
  class {
    fetch(request) {
      return mirror(request);
    }
  },
);

export const honoApp = reheader(
  bound("x-hono"),
  new Hono().get("*", (c) => mirror(c.req.raw, { greeting: c.env.GREETING })),
);

const events = [];
export const jobs = reheader([], {
  fetch: () => new Response(),
  scheduled({ cron }, env) {
    this.note(`${cron} ${env.GREETING}`);
  },
  queue({ queue }) {
    this.note(queue);
  },
  email(message) {
    this.note(message);
  },
  note: (text) => events.push(text),
});

const room = (namespace) => namespace.get(namespace.idFromName("a"));
const via = (binding) => ({ fetch: (request) => binding.fetch(request) });

const ROUTES = {
  ws: echo,
  subclass(_, env) {
    class Unguarded extends Plain {
      fetch = echo;
    }
    try {
      return Response.json(new Unguarded({}, env));
    } catch (error) {
      return new Response(String(error));
    }
  },
  service: (request, env) => env.SERVICE.fetch(request),
  room: (request, env) => room(env.ROOMS).fetch(request),
  plain: (request, env) => room(env.PLAIN).fetch(request),
  hono: (request, env) => env.HONO.fetch(request),
  rpc: async (_, env) =>
    Response.json([await env.SERVICE.greet("you"), await room(env.ROOMS).visits()]),
  async jobs(_, env) {
    await env.JOBS.scheduled({ cron: "* * * * *" });
    await env.JOBS.queue("orders", [{ id: "1", timestamp: new Date(), attempts: 1, body: "" }]);
    jobs.email("mail");
    return Response.json(events);
  },
  length: (request) => {
    request.headers.delete("content-length");
    return fetch(UPSTREAM, request);
  },
  "forward-service": (request, env) =>
    forward(request, "http://service/base", [], via(env.SERVICE)),
  "forward-room": (request, env) => forward(request, "http://room", [], via(room(env.ROOMS))),
  "client-service": (_, env) =>
    reheaderFetch([set("x-key", "k1")], (input, init) => env.SERVICE.fetch(input, init))(
      "http://service/",
    ),
  "forward-unbound": (request, env) =>
    forward(request, "http://service", [], { fetch: env.SERVICE.fetch }).catch(
      (error) => new Response(String(error)),
    ),
};

class Main {
  #routes = ROUTES;
  fetch(request, env, ctx) {
    const route = this.#routes[new URL(request.url).pathname.split("/")[1]];
    const { cf, redirect } = request;
    const extra = { country: cf?.country, redirect, env: env.GREETING, ctx: typeof ctx.waitUntil };
    return route ? route(request, env) : mirror(request, extra);
  }
}

export default reheader([rules, bound("x-main")], new Main());
