// Real frameworks around and behind the generic adapter, served by srvx.
import { Elysia } from "elysia";
import { fromNodeHandler, getRequestIP, H3 } from "h3";
import { AutoRouter } from "itty-router";
import { originalRequest, reheader, set, trusted } from "reheader";
import { serve } from "srvx";
import { mirror, rules } from "./common.js";

const h3 = new H3().all("/h3/:id", (event) =>
  mirror(event.req, {
    id: event.context.params.id,
    user: event.context.user,
    ip: getRequestIP(event),
    search: event.url.search,
  }),
);

h3.get("/h3/node/handler", (event) =>
  fromNodeHandler(({ headers, rawHeaders, url }, res) => {
    const sent = originalRequest(event.req).headers.get("x-login");
    res.end(JSON.stringify({ seen: { headers, rawHeaders, url }, sent }));
  })(event),
);

const elysia = new Elysia().post("/elysia/:id", ({ params, headers, query, body }) => ({
  id: params.id,
  headers,
  query,
  body,
}));

const inner = AutoRouter().all("/itty/nested/:id", (request) =>
  mirror(request, { id: request.id }),
);
const itty = AutoRouter()
  .all("/itty/nested/*", reheader(rules, inner.fetch))
  .all(
    "/itty/:id",
    reheader(rules, (request) => {
      const { id, params, query, route } = request;
      return mirror(request, { id, params, query, route });
    }),
  );

// Two wrapped handlers get the same request in turn, as from a router.
const declining = reheader([trusted("x-role", null)], () => undefined);
const second = reheader([set("a", "1")], (request) => mirror(request));

const APPS = {
  turns: (request) => declining(request) ?? second(request),
  h3: reheader(rules, h3.fetch),
  elysia: reheader(rules, elysia.fetch),
  itty: itty.fetch,
};

const srvx = reheader(rules, (request) => {
  const { ip, runtime, context, waitUntil } = request;
  return mirror(request, { ip, runtime: runtime.name, context, waitUntil: typeof waitUntil });
});

serve({
  port: PORT,
  hostname: "127.0.0.1",
  silent: true,
  middleware: [
    (request, next) => {
      request.context = { user: "bob" };
      return next();
    },
  ],
  fetch: (request) => (APPS[new URL(request.url).pathname.split("/")[1]] ?? srvx)(request),
});
