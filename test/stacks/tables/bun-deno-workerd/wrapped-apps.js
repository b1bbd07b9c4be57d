// An app object that the runtime's adapter has wrapped, and that is then used as an app.
import { H3 } from "h3";
import { Hono } from "hono";
import * as c from "../../support/calls.js";
import { fetchView, greet } from "../../support/views.js";

export const forms = ["app"];

export function start({ create, keeps }, { guard, see, seeOutside, serve }) {
  const unguarded = (request) => seeOutside(fetchView(request)) ?? new Response("hello");
  const handler = keeps ? unguarded : (request) => greet(see, request);
  return serve({ fetch: create((app) => guard(app, "app"), handler).fetch });
}

const visit = c.calls("/a?page=2");
const GUARDED = { visit, shows: ["hello ann"] };
/** Only the wrapper's `fetch` runs the rules, and these take the routes without calling it. */
const UNGUARDED = {
  visit,
  shows: ['"x-login":"ann"'],
  keeps: { app: ['"x-login":"admin"'] },
  refusals: { app: [200] },
};

const hono = (handler) => new Hono().get("/a", ({ req }) => handler(req.raw));
const h3 = (handler) => new H3().get("/a", ({ req }) => handler(req));

export const stacks = {
  "a Hono app": { ...GUARDED, create: (wrap, handler) => wrap(hono(handler)) },
  "an h3 app": { ...GUARDED, create: (wrap, handler) => wrap(h3(handler)) },
  "a Hono app that gets its routes after it was wrapped": {
    ...GUARDED,
    create: (wrap, handler) => wrap(new Hono()).get("/a", ({ req }) => handler(req.raw)),
  },
  "an h3 app that gets its routes after it was wrapped": {
    ...GUARDED,
    create: (wrap, handler) => wrap(new H3()).get("/a", ({ req }) => handler(req)),
  },
  "Hono's route, which skips the rules": {
    ...UNGUARDED,
    create: (wrap, handler) => new Hono().route("/", wrap(hono(handler))),
  },
  "Hono's basePath, which skips the rules": {
    ...UNGUARDED,
    create: (wrap, handler) => wrap(hono(handler)).basePath("/"),
  },
  "h3's mount, which skips the rules": {
    ...UNGUARDED,
    create: (wrap, handler) => new H3().mount("", wrap(h3(handler))),
  },
};
