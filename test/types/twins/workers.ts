import { DurableObject, WorkerEntrypoint } from "cloudflare:workers";
import { createYoga } from "graphql-yoga";
import { H3 } from "h3";
import { Hono } from "hono";
import { AutoRouter, type IRequest } from "itty-router";
import { reheader as anywhere } from "reheader";
import { reheader as middleware } from "reheader/hono";
import { pages, reheader } from "reheader/workers";
import { rules, text } from "./kit.js";

interface Env {
  TOKEN: string;
  ROOMS: DurableObjectNamespace<Room>;
}
type Job = { id: number };

// Objects.
export default reheader(rules, {
  async fetch(request, env, ctx): Promise<Response> {
    ctx.waitUntil(env.ROOMS.getByName("a").count());
    return text(request.cf?.colo, env.TOKEN);
  },
  scheduled: (controller, env) => void text(controller.cron, env.TOKEN),
  queue: (batch) => void text(batch.messages[0]?.body.id),
  email: (message) => message.setReject("no"),
  tail: (events) => void text(events[0]?.scriptName),
} satisfies ExportedHandler<Env, Job>);
export const outside = reheader(rules, {
  fetch: (request, env, ctx) => text(request.cf?.colo, env.TOKEN, ctx.props),
  scheduled: (controller, env) => void text(controller.cron, env.TOKEN),
  queue: (batch) => void text(batch.messages[0]?.body.id),
}) satisfies ExportedHandler<Env, Job>;
export const declared: ExportedHandler<Env, Job> = reheader(rules, {
  fetch: (request, env, ctx) => text(request.cf?.colo, env.TOKEN, ctx.props),
  queue: (batch) => void text(batch.messages[0]?.body.id),
});
export const annotated = reheader(rules, {
  fetch: (request: Request, env: Env, ctx: ExecutionContext) => text(request.url, env, ctx),
  scheduled: (controller: ScheduledController) => controller.noRetry(),
  queue: (batch: MessageBatch<Job>) => batch.ackAll(),
  email: (message: ForwardableEmailMessage) => message.setReject("no"),
  tail: (events: TraceItem[]) => void text(events),
});
export const handlerAlone = {
  fetch: anywhere(rules, (request, env, ctx) => text(request.cf?.colo, env.TOKEN, ctx.props)),
} satisfies ExportedHandler<Env>;

// Classes.
export class Room extends reheader(rules, DurableObject)<Env> {
  override async fetch(request: Request) {
    this.ctx.acceptWebSocket(new WebSocketPair()[1]);
    return text(request.url, this.env.TOKEN);
  }
  count(): number {
    return this.ctx.getWebSockets().length;
  }
}
export const Service: typeof WorkerEntrypoint<Env> = reheader(
  rules,
  class extends WorkerEntrypoint<Env> {
    override fetch(request: Request) {
      return text(request.url, this.env.TOKEN);
    }
  },
);
class Older implements Rpc.DurableObjectBranded {
  declare __DURABLE_OBJECT_BRAND: never;
  constructor(readonly state: DurableObjectState) {}
  fetch = (request: Request) => text(request.url);
}
export class Counter extends reheader(rules, Older) {
  id = () => this.state.id.name;
}

// Pages.
export const onRequest: PagesFunction<Env, "id", { user: string }>[] = [
  pages(rules),
  ({ env, params, data }) => text(env.TOKEN, params.id, data.user),
];

// Frameworks.
const hono = new Hono<{ Bindings: { TOKEN: string } }>()
  .use(middleware(rules))
  .get("/:id", middleware(rules), (c) => c.json({ id: c.req.param("id"), token: c.env.TOKEN }));
export const app: typeof hono = reheader(rules, hono);
export const withCron = reheader(rules, {
  fetch: hono.fetch,
  scheduled: (controller, env) => void text(controller.cron, env.TOKEN),
}) satisfies ExportedHandler<Env>;

const yoga = createYoga<Env & ExecutionContext>({});
export const graphql = reheader(rules, { fetch: yoga.fetch }) satisfies ExportedHandler<Env>;
export const bare = reheader(rules, { fetch: createYoga({}) }) satisfies ExportedHandler<Env>;
export const alone = { fetch: anywhere(rules, yoga.fetch) } satisfies ExportedHandler<Env>;

const itty = AutoRouter<IRequest, [Env, ExecutionContext]>().get(
  "/:id",
  anywhere(rules, (request: IRequest, env: Env) => text(request.params.id, env.TOKEN)),
);
export const router = reheader(rules, itty);
export const spread = reheader(rules, { ...itty });
export const h3 = reheader(rules, { fetch: new H3().fetch }) satisfies ExportedHandler<Env>;
