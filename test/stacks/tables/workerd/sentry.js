// Sentry for Workers, in front of the rules and behind them.
import { DurableObject, WorkerEntrypoint } from "cloudflare:workers";
import * as Sentry from "@sentry/cloudflare";
import { Agent } from "agents";
import { Hono } from "hono";
import { aroundIn, optionsFor, REPORT, reporter } from "../../support/sentry.js";
import { greet } from "../../support/views.js";
import { chatRoom, hibernation, toEntry, toRoom } from "../../support/workers.js";

export { start } from "../../support/workers.js";

const options = () => optionsFor(Sentry);
const onWorker = (worker) => Sentry.withSentry(options, worker);
const onObject = (Class) => Sentry.instrumentDurableObjectWithSentry(options, Class);
const onAgent = (Class) => Sentry.instrumentAgentWithSentry(options, Class);

/** Each gives the Worker. `both(instrument, target)` adds Sentry and the rules. */
const TARGETS = {
  handlers: (both, fetch) => both(onWorker, { fetch }),
  "a Hono app": (both, fetch) =>
    both(
      onWorker,
      new Hono().all("*", ({ req }) => fetch(req.raw)),
    ),
  "a WorkerEntrypoint"(both, handler, { bind }) {
    class Entry extends WorkerEntrypoint {
      #handler = handler;
      fetch(request) {
        return this.#handler(request);
      }
    }
    bind({ Entry: both(onWorker, Entry) });
    return toEntry;
  },
  "a Durable Object"(both, handler, { bind }) {
    bind({ Room: both(onObject, chatRoom(DurableObject, handler)) });
    return toRoom;
  },
  "an Agent"(both, handler, { bind }) {
    class Room extends Agent {
      onRequest(request) {
        return handler(request);
      }
    }
    bind({ Room: both(onAgent, Room) });
    return toRoom;
  },
};

const around = (kit) => (instrument, target) => instrument(kit.guard(target, "inside"));
const behind = (kit) => (instrument, target) => kit.guard(instrument(target), "outside");

const sockets = (order, form) => ({
  ...hibernation(),
  forms: [form],
  start(kit) {
    const handler = (request) => greet(kit.see, request);
    return kit.serve(TARGETS["a Durable Object"](order(kit), handler, kit));
  },
});

export const stacks = {
  ...Object.fromEntries(
    Object.entries(TARGETS).flatMap(([name, create]) => [
      [
        `Sentry around the rules, for ${name}`,
        {
          ...aroundIn("inside"),
          start: (kit) => kit.serve(create(around(kit), reporter(Sentry, kit), kit)),
        },
      ],
      [
        `the rules around Sentry, for ${name}`,
        {
          ...REPORT,
          shows: [...REPORT.shows, '{"url":"https://shop.example/?page=2","headers"'],
          forms: ["outside"],
          start: (kit) => kit.serve(create(behind(kit), reporter(Sentry, kit, true), kit)),
        },
      ],
    ]),
  ),
  "Sentry around the rules, for hibernation": sockets(around, "inside"),
  "the rules around Sentry, for hibernation": sockets(behind, "outside"),
};
