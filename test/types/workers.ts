import { DurableObject, WorkerEntrypoint } from "cloudflare:workers";
import { Hono } from "hono";
import { alias, type Rules, set, trusted } from "reheader";
import { forward } from "reheader/forward";
import { pages, reheader, type WorkerContext } from "reheader/workers";
import { exactly } from "./expect.js";

interface Env {
  TOKEN: string;
  SERVICE: Fetcher;
}
const rules = [alias("a", "b")];

const handlers = {
  fetch: (request, env) => new Response(`${request.cf?.country}${env.TOKEN}`),
  scheduled: (controller) => controller.noRetry(),
  queue: (batch) => batch.ackAll(),
  email: (message) => message.setReject("no"),
} satisfies ExportedHandler<Env>;
exactly<typeof handlers>()(
  reheader([trusted("a", ({ context }) => exactly<Env>()(context.env))], handlers),
);

declare const declared: ExportedHandler<Env>;
exactly<ExportedHandler<Env>>()(
  reheader([set("a", ({ context }) => exactly<ExecutionContext>()(context.ctx))], declared),
);

export const named: ExportedHandler<Env> = reheader<Env>(
  [set("a", ({ context }) => context.env.TOKEN)],
  {
    fetch: (request, env) =>
      forward(request, "http://a", [], { fetch: (r) => env.SERVICE.fetch(r) }),
    scheduled: (controller, env, ctx) => ctx.waitUntil(env.SERVICE.fetch(controller.cron)),
  },
);

export default reheader([set("a", ({ context }) => context.env.TOKEN)], {
  async fetch(request, env, ctx) {
    ctx.passThroughOnException();
    return new Response(`${request.cf?.country}${exactly<Env>()(env)}`);
  },
} satisfies ExportedHandler<Env>);

export const outside = reheader(rules, {
  async fetch(request, env, ctx) {
    ctx.passThroughOnException();
    return new Response(`${request.cf?.country}${exactly<Env>()(env)}`);
  },
}) satisfies ExportedHandler<Env>;

const app = new Hono<{ Bindings: Env }>();
exactly<typeof app>()(reheader([set("a", ({ context }) => context.env.TOKEN)], app));

class Service extends WorkerEntrypoint<Env> {
  add = (a: number, b: number) => a + b;
}
exactly<typeof Service>()(reheader([set("a", ({ context }) => context.env.TOKEN)], Service));

class Room extends DurableObject<Env> {}
reheader([set("a", ({ context }) => context.ctx.id.toString() + context.env.TOKEN)], Room);

export const onRequest: PagesFunction<Env> = pages<Env>([
  set("a", ({ context }) => context.env.TOKEN),
]);

// @ts-expect-error: Env has no such binding
reheader([set("a", ({ context }) => context.env.OTHER)], handlers);

declare const typedRules: Rules<WorkerContext<Env>>;
reheader(typedRules, handlers);
reheader(typedRules, app);
reheader(typedRules, Service);
reheader(typedRules, Room);
reheader(typedRules, { fetch: (_request, env) => new Response(exactly<Env>()(env)) });

export const inline = reheader<Env>([set("a", ({ context }) => typeof context.ctx.exports)], {
  fetch: (request, _env, ctx) => new Response(`${request.cf?.colo}${typeof ctx.exports}`),
  scheduled: (controller) => controller.noRetry(),
  queue: (batch) => batch.ackAll(),
  email: (message) => message.setReject("no"),
});
reheader<Env>(rules, {
  fetch: () => new Response(),
  queue: (batch: MessageBatch<number>) => batch.retryAll(),
});
declare const env: Env;
inline.fetch(new Request("http://a"), env, {
  waitUntil() {},
  passThroughOnException() {},
  props: 1,
});

// What `wrangler types` writes for a Durable Object names the class as a type.
class PlainCounter extends DurableObject<Env> {
  add(step: number): number {
    return step;
  }
}
export class Counter extends reheader(rules, PlainCounter) {}
declare const counters: DurableObjectNamespace<Counter>;
counters.getByName("a").add(1);
// @ts-expect-error: the stub is checked
counters.getByName("a").add("1");

// Cloudflare's own classes are abstract.
export class Lobby extends reheader(
  [set("a", ({ context }) => context.env.TOKEN + context.ctx.id.name)],
  DurableObject<Env>,
) {
  override fetch(): Response {
    return new Response(exactly<Env>()(this.env) + this.ctx.id.toString());
  }
}
export class Entry extends reheader(rules, WorkerEntrypoint)<Env> {
  override fetch(): Response {
    return new Response(exactly<Env>()(this.env));
  }
}
