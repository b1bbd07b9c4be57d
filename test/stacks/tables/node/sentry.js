// Sentry wraps the `emit` of each server at its first request, and so stands in front of the rules.
// Its own copy of the request is therefore the client's, and is not compared here.
import { createServer } from "node:http";
import { context, trace } from "@opentelemetry/api";
import * as Sentry from "@sentry/node";
import * as c from "../../support/calls.js";
import { viewOf } from "../../support/views.js";

export const forms = ["server"];

// With no DSN, it sends nothing.
Sentry.init({ dsn: "", defaultIntegrations: false, registerEsmLoaderHooks: false }).addIntegration(
  Sentry.httpServerIntegration({ sessions: false }),
);

export const start = (stack, kit) => kit.guard(createServer(stack.listener(kit)));

export const stacks = {
  "@sentry/node keeps a scope and a trace for each request": {
    listener:
      ({ see }) =>
      async (req, res) => {
        const scope = Sentry.getIsolationScope();
        see({ req: viewOf(req), earlier: scope.getUser()?.id ?? "nobody" });
        Sentry.setUser({ id: req.headers["x-login"] });
        see(c.digest(Buffer.concat(await req.toArray())));
        res.end(`in ${trace.getSpanContext(context.active())?.traceId}`);
      },
    async visit(ask) {
      const headers = { "sentry-trace": `${c.TRACE}-b7ad6b7169203331-1` };
      for (const path of ["/a", "/b"]) await ask(path, { method: "POST", headers, body: c.LARGE });
    },
    shows: [`in ${c.TRACE}`, '"earlier":"nobody"', ...c.FILE.shows],
  },
};
