// Sentry patches `Deno.serve`, and so stands in front of the rules.
import * as Sentry from "@sentry/deno";
import { aroundIn, optionsFor, reporter } from "../../support/sentry.js";

Sentry.init(optionsFor(Sentry));

export const start = (stack, kit) => stack.start(kit, reporter(Sentry, kit));

export const stacks = {
  "@sentry/deno, for a handler": {
    ...aroundIn("server", "app.fetch"),
    start: (kit, handler) => kit.serve({ fetch: kit.wrap(handler) }),
  },
  "@sentry/deno, for options with a handler": {
    ...aroundIn("server"),
    start({ guard, address, after }, handler) {
      const server = Deno.serve(guard({ ...address, onListen() {}, handler }));
      after(() => void server.shutdown());
      return server;
    },
  },
};
