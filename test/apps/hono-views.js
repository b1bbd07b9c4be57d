// A Hono app that replaces its request in many ways, and reads it at many times.
import { Hono } from "hono";
import { bodyLimit } from "hono/body-limit";
import {
  alias,
  originalRequest,
  remove,
  removeQuery,
  required,
  rewrite,
  set,
  trusted,
  withHeaders,
} from "reheader";
import { reheader } from "reheader/hono";

export const guard = [trusted("x-login", null)];
const later = reheader([
  alias("x-login", "x-user"),
  set("x-peer", ({ remoteAddress }) => remoteAddress),
]);
const replace = (make) => (c, next) => {
  c.req.raw = make(c.req.raw);
  return next();
};
export const REPLACERS = {
  limit: bodyLimit({ maxSize: 1000 }),
  copy: replace((raw) => new Request(raw)),
  clone: replace((raw) => raw.clone()),
  rewritten: replace((raw) => withHeaders(new Request(raw), { a: "1" })),
  trusting: replace((raw) => rewrite(new Request(raw), [trusted("x-role", "user")])),
  restored: replace((raw) => new Request(raw, { headers: originalRequest(raw).headers })),
};

const views = (c) => ({
  header: c.req.header("X-Tenant"),
  debug: c.req.header("x-debug"),
  query: c.req.query(),
  url: new URL(c.req.url).search,
  method: c.req.method,
});
const rawViews = ({ headers, url, method }) => ({
  header: headers.get("x-tenant"),
  debug: headers.get("x-debug") ?? undefined,
  query: Object.fromEntries(new URL(url).searchParams),
  url: new URL(url).search,
  method,
});

export function createApp() {
  const app = new Hono().onError((error, c) => c.json({ error: `${error}` }, 500));
  const report = async (c) => c.json({ headers: c.req.header(), body: await c.req.text() });
  for (const [name, replacer] of Object.entries(REPLACERS)) {
    app.post(`/replaced/${name}`, reheader(guard), replacer, later, report);
    app.post(`/outer/${name}`, replacer, later, report);
  }
  app.post("/handler", reheader(guard), REPLACERS.limit, (c) =>
    c.json(Object.fromEntries(rewrite(c.req.raw, [alias("x-login", "x-user")]).headers)),
  );
  app.post(
    "/server",
    reheader(guard),
    replace((raw) => new Request(raw, { headers: { "x-login": "ann" } })),
    later,
    report,
  );
  app.use("/mounted/*", reheader(guard));
  const inner = new Hono().use(later).post("/", report);
  if (app.mount) app.mount("/mounted", inner.fetch);
  else
    app.post("/mounted", (c) =>
      inner.fetch(
        new Request(new URL("/", c.req.url), c.req.raw),
        c.env,
        RUNTIME === "workerd" ? c.executionCtx : undefined,
      ),
    );

  const onReject = (_error, { context, request }) =>
    context.json([
      context.req.header("x-login"),
      context.req.query("t"),
      request.headers.get("x-login"),
    ]);
  app.get("/rejected", reheader([required("key"), guard, removeQuery("t")], { onReject }));

  app.use(
    "/views/*",
    reheader([set("x-tenant", "acme"), removeQuery("t")]),
    reheader([remove("x-debug")]),
  );
  app.all("/views/now", (c) => c.json([views(c), rawViews(c.req.raw), views(c)]));
  app.post("/views/body", async (c) => {
    const body = await c.req[c.req.header("reader")]();
    return c.json([body.byteLength ?? body, rawViews(c.req.raw).header, c.req.raw.bodyUsed]);
  });
  app.get("/views/edited", (c) => {
    const { raw } = c.req;
    raw.headers.set("x-tenant", "edited");
    return c.json([c.req.header("x-tenant"), raw === c.req.raw]);
  });
  // The request goes to this same server once more, where it comes back marked.
  app.post("/views/fetch", async (c) => {
    if (c.req.header("hop")) return report(c);
    c.req.raw.headers.set("hop", "1");
    // Deno's fetch refuses a request that Deno served, and any plain copy of one, with or without us.
    return c.json(
      await (await (RUNTIME === "deno" ? fetch(c.req.url, c.req.raw) : fetch(c.req.raw))).json(),
    );
  });
  const VARY = {
    record: () => new Response("", { headers: { VARY: "a" } }),
    pairs: () => new Response("", { headers: [["vary", "a"]] }),
    headers: () => new Response("", { headers: new Headers({ vary: "a" }) }),
    helper: (c) => c.text("", 200, { vary: "a" }),
    edited() {
      const response = new Response("");
      response.headers.set("vary", "a");
      return response;
    },
    none: (c) => c.text(""),
  };
  app.get("/vary/:way", reheader([alias("a", "b")]), (c) => VARY[c.req.param("way")](c));
  let late = null;
  app.all("/views/late", (c) => {
    late = null;
    const read = new Promise((resolve) => setTimeout(resolve, 50))
      .then(() => [views(c), rawViews(c.req.raw)])
      .catch(String)
      .then((seen) => {
        late = seen;
      });
    if (RUNTIME === "workerd") c.executionCtx.waitUntil(read);
    return c.body(null);
  });
  app.get("/late", (c) => c.json(late));

  const incoming = ({ headers, rawHeaders, headersDistinct, url }) => ({
    headers,
    rawHeaders,
    headersDistinct,
    url,
  });
  app.use("/incoming/trusted", async (c, next) => {
    c.set("held", c.env.incoming);
    await next();
  });
  app.use("/incoming/*", reheader([remove("x-debug"), removeQuery("t")]));
  app.use("/incoming/trusted", reheader([trusted("x-login", "ann")]));
  app.get("/incoming/:via", (c) => {
    const req =
      c.get("held") ?? (c.req.param("via") === "outgoing" ? c.env.outgoing.req : c.env.incoming);
    const seen = incoming(req);
    const original = originalRequest(c.req.raw);
    return c.json({
      seen,
      original: [original.url, original.headers.get("x-login"), original.headers.get("x-debug")],
    });
  });
  return app;
}
