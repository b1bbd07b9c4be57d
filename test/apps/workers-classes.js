// Each way for a class to get its `fetch`, alone and beside real libraries. A path names an export.
import { DurableObject, WorkerEntrypoint } from "cloudflare:workers";
import { instrument, instrumentDO } from "@microlabs/otel-cf-workers";
import * as Sentry from "@sentry/cloudflare";
import { Agent } from "agents";
import { Lifecycle } from "agents/lifecycle";
import { append, custom, trusted } from "reheader";
import { reheader } from "reheader/workers";

const rules = [
  trusted("x-login", "ann"),
  append("x-ran", "once"),
  custom("fail", (_draft, { headers }) => {
    if (headers.get("x-fail") === "rule") throw new Error("a rule failed");
  }),
];

function show({ headers }) {
  if (headers.get("x-fail") === "handler") throw new Error("a handler failed");
  return new Response(`${headers.get("x-login")} ${headers.get("x-ran")}`);
}

const withFetch = (Base) =>
  class extends Base {
    #show = show;
    fetch(request) {
      return this.#show(request);
    }
  };

/** A subclass of `Base` whose constructor does this to the instance. */
const doing = (action) => (Base) =>
  class extends Base {
    constructor(ctx, env) {
      super(ctx, env);
      action(this);
    }
  };

const SUBCLASSES = {
  method: withFetch,
  getter: (Base) =>
    class extends Base {
      get fetch() {
        return show;
      }
    },
  field: (Base) =>
    class extends Base {
      fetch = show;
    },
  // This is also what TypeScript makes of a field for the target es2021.
  assigned: doing((self) => Object.assign(self, { fetch: show })),
  defined: doing((self) => Object.defineProperty(self, "fetch", { value: show })),
  deleted: doing((self) => delete self.fetch),
  bound: (Base) => doing((self) => (self.fetch = self.fetch.bind(self)))(withFetch(Base)),
  decorated: (Base) =>
    doing((self) => {
      const inner = self.fetch;
      self.fetch = async (request) => {
        const [own, theirs] = [show(request), await inner(request)];
        return (await own.text()) === (await theirs.clone().text()) ? theirs : Response.error();
      };
    })(withFetch(Base)),
  // The runtime has taken the first `fetch` by then, and goes on calling it.
  late: (Base) =>
    doing((self) => queueMicrotask(() => Object.assign(self, { fetch: show })))(withFetch(Base)),
  borrowed: doing((self) => {
    self.fetch = new (reheader([], withFetch(class {})))().fetch;
  }),
};

const BASES = {
  object: DurableObject,
  objectWithFetch: withFetch(DurableObject),
  entrypoint: WorkerEntrypoint,
  entrypointWithFetch: withFetch(WorkerEntrypoint),
};

const captured = [];
const sentryOptions = () => ({
  dsn: `http://key@127.0.0.1:${PORT}/1`,
  transport: () => ({ send: async () => ({}), flush: async () => true }),
  beforeSend: ({ exception }) => void captured.push(exception.values[0].value) ?? null,
});
const sentryObject = (Class) => Sentry.instrumentDurableObjectWithSentry(sentryOptions, Class);
const sentry = (worker) => Sentry.withSentry(sentryOptions, worker);
const subclass = (Base) => class extends Base {};

class Chat extends Agent {
  onRequest = show;
}
const withLifecycle = (Base) =>
  class extends Base {
    lifecycle = Lifecycle.install(this);
    onRequest = show;
  };

const OTEL = { exporter: { url: `http://127.0.0.1:${PORT}/traces` }, service: { name: "test" } };
const traced = () => ({ fetch: show, queue: (batch) => void captured.push(batch.queue) });

export const CLASSES = {
  ...Object.fromEntries(
    Object.entries(BASES).flatMap(([base, Base]) =>
      Object.entries(SUBCLASSES).map(([way, extend]) => [
        `${base}_${way}`,
        extend(reheader(rules, Base)),
      ]),
    ),
  ),
  object_twice: SUBCLASSES.assigned(
    reheader([append("x-ran", "outer")], reheader(rules, BASES.objectWithFetch)),
  ),
  object_sentryOutside: sentryObject(subclass(reheader(rules, withFetch(DurableObject)))),
  object_sentryInside: subclass(reheader(rules, sentryObject(withFetch(DurableObject)))),
  entrypoint_sentryOutside: sentry(subclass(reheader(rules, withFetch(WorkerEntrypoint)))),
  entrypoint_sentryInside: subclass(reheader(rules, sentry(withFetch(WorkerEntrypoint)))),
  handlers_sentryOutside: sentry(reheader(rules, { fetch: show })),
  handlers_sentryInside: reheader(rules, sentry({ fetch: show })),
  object_agent: subclass(reheader(rules, Chat)),
  object_agentAsBase: class extends reheader(rules, Agent) {
    onRequest = show;
  },
  object_agentInSentry: Sentry.instrumentAgentWithSentry(sentryOptions, reheader(rules, Chat)),
  object_lifecycle: reheader(rules, withLifecycle(DurableObject)),
  object_lifecycleInSubclass: withLifecycle(reheader(rules, DurableObject)),
  // `instrumentDO` takes no `DurableObject`, and nothing can extend its result.
  object_otelOutside: instrumentDO(reheader(rules, withFetch(class {})), OTEL),
  handlers_otelInside: reheader(rules, instrument(traced(), OTEL)),
  handlers_otelOutside: instrument(reheader(rules, traced()), OTEL),
};

export default {
  async fetch(request, env) {
    const [, name, queue] = new URL(request.url).pathname.split("/");
    if (name === "traces") return new Response();
    if (name === "captured") return Response.json(captured.splice(0));
    const stub = name.startsWith("object") ? env[name].getByName("a") : env[name];
    try {
      return queue ? Response.json(await stub.queue(queue, [])) : await stub.fetch(request);
    } catch (error) {
      return new Response(String(error));
    }
  },
};
