// Sentry patches `Bun.serve`, and so stands in front of the rules.
import * as Sentry from "@sentry/bun";
import { aroundIn, optionsFor, reporter } from "../../support/sentry.js";

Sentry.init(optionsFor(Sentry));

export const start = (stack, kit) => stack.start(kit, reporter(Sentry, kit));

export const stacks = {
  "@sentry/bun, for fetch": {
    ...aroundIn("server", "app.fetch"),
    start: (kit, handler) => kit.serve({ fetch: kit.wrap(handler) }),
  },
  "@sentry/bun, for routes": {
    ...aroundIn("server"),
    start: (kit, handler) => kit.serve({ routes: { "/": { POST: handler } } }),
  },
  "@sentry/bun, after a reload": {
    ...aroundIn("server"),
    start(kit, handler) {
      const server = kit.serve({ fetch: () => new Response("old") });
      server.reload(kit.guard({ fetch: handler }));
      return server;
    },
  },
};
