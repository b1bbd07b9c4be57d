// Puts a stack on Hono.
import { Hono } from "hono";
import { ipRestriction } from "hono/ip-restriction";
import * as c from "./calls.js";
import { honoView } from "./views.js";

export const forms = ["reheader/hono", "server", "app.fetch"];

export async function start(stack, kit) {
  const app = new Hono();
  const server = kit.serve({ fetch: kit.wrap(app.fetch), ...stack.options?.() });
  stack.early?.(app, kit);
  kit.useRules(app);
  await stack.setup?.(app, { ...kit, server });
  app.all("*", (ctx) => {
    kit.see(honoView(ctx));
    return ctx.text(`hello ${ctx.req.header("x-login")}`);
  });
  return server;
}

export const step = (action) => async (ctx, next) => {
  await action(ctx);
  await next();
};

/** The stacks for the helpers that Hono has in a version for each runtime. */
export const helpersOf = ({
  getConnInfo,
  serveStatic,
  hasRanges = true,
  upgradeWebSocket,
  options,
}) => ({
  "hono/ip-restriction": {
    setup(app) {
      app.use("/open", ipRestriction(getConnInfo, { allowList: ["127.0.0.1"] }));
      app.use("/shut", ipRestriction(getConnInfo, { denyList: ["127.0.0.1"] }));
    },
    visit: c.calls("/open", "/shut"),
    shows: ["hello ann", '"status":403'],
  },
  ...(serveStatic && {
    serveStatic: {
      ...c.STATIC,
      ...(!hasRanges && { shows: ["A static file."] }),
      setup: (app) => app.use("/note.txt", serveStatic({ root: c.PUBLIC })),
    },
  }),
  upgradeWebSocket: {
    ...c.SOCKET,
    options,
    setup: (app, { see }) => app.get("/ws", upgradeWebSocket(c.honoEcho(see))),
  },
});
