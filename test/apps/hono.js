import { Hono } from "hono";
import { cloneRawRequest } from "hono/request";
import { validator } from "hono/validator";
import { append, required } from "reheader";
import { reheader } from "reheader/hono";
import { mirror, rules } from "./common.js";

const same = (value) => value;

export function createApp({ upgradeWebSocket, unwrapped, getConnInfo }) {
  const app = new Hono();
  app.onError((error, c) => c.json({ error: String(error), headers: c.req.header() }, 500));
  app.use(async (c, next) => {
    c.header("x-request-id", "7");
    c.set("user", "bob");
    await next();
  });
  app.post("/locked", (c, next) => c.req.raw.body.getReader() && next());
  app.post("/before/json", validator("json", same));
  app.post("/before/form", validator("form", same));

  app.use(reheader(rules));

  app.post("/after/json", validator("json", same));
  app.post("/after/form", validator("form", same));
  app.use("/:when/*", reheader([append("x-user", ({ context }) => context.get("user"))]));
  app.post("/:when/json", async (c) =>
    c.json({
      key: c.req.header("customer-key"),
      valid: c.req.valid("json"),
      body: await c.req.json(),
      cloned: await (await cloneRawRequest(c.req)).json(),
    }),
  );
  app.post("/:when/form", async (c) =>
    c.json({
      key: c.req.header("customer-key"),
      valid: await c.req.valid("form").file.text(),
      body: (await c.req.parseBody()).name,
    }),
  );
  app.get("/views/:id", (c) =>
    c.json({
      id: c.req.param("id"),
      header: c.req.header(),
      raw: Object.fromEntries(c.req.raw.headers),
      query: c.req.query(),
    }),
  );
  const onReject = (error, { context }) => context.text(error.code, 403);
  app.get("/custom", reheader([required("x-key")], { onReject }));

  const sub = new Hono().use(reheader([append("customer-key", "sub")]));
  app.route(
    "/sub",
    sub.get("/:id", (c) => mirror(c.req.raw, { id: c.req.param("id") })),
  );
  app.mount?.("/mounted", (request) => mirror(request));

  const events = (c) => {
    const key = c.req.header("customer-key");
    return { onMessage: ({ data }, socket) => socket.send(`${data} ${key}`) };
  };
  if (upgradeWebSocket) {
    app.get("/ws", upgradeWebSocket(events));
    app.get("/direct", (c) => upgradeWebSocket(c, events(c)));
  }
  if (unwrapped) app.get("/unwrapped", unwrapped(events));
  return app.all("*", (c) =>
    mirror(c.req.raw, { peer: getConnInfo?.(c).remote.address, country: c.req.raw.cf?.country }),
  );
}
