// Requests a second over loopback. The forms take turns in one server process.
import { host } from "../test/support/runtimes.js";
import { compare, SHARED, switchable } from "./compare.js";
import { table } from "./report.js";
import { adapterOf, serving, wrapper } from "./serving.js";

const direct = (runtime) => `${wrapper(runtime)}
  const bare = (request) => new Response(keyOf(request));
  const forms = { bare, idiom: (request) => bare(idiom(request, usual.edit)), ours: wrap(usual.rules, bare) };`;

const hono = () => `import { Hono } from "hono"; import { reheader } from "reheader/hono";
  const app = (middleware) => new Hono().use(middleware).get("/", (c) => c.text(keyOf(c.req.raw))).fetch;
  const forms = {
    bare: app((c, next) => next()),
    idiom: app((c, next) => { c.req.raw = idiom(c.req.raw, usual.edit); return next(); }),
    ours: app(reheader(usual.rules)),
  };`;

const GATEWAYS = `import { proxy } from "hono/proxy"; import { forward } from "reheader/forward";
  const forms = {
    proxy(raw) {
      const headers = new Headers(raw.headers);
      usual.edit(headers);
      return proxy(UPSTREAM + new URL(raw.url).pathname, { raw, headers });
    },
    forward: (request) => forward(request, UPSTREAM, usual.rules),
  };`;

export async function adapters(runtimes) {
  const row = table(
    "Requests a second",
    "Adapter",
    "Runtime",
    "Bare",
    "Idiom",
    "reheader",
    "Rate ÷ idiom",
    "CPU ÷ idiom",
  );
  for (const forms of [direct, hono]) {
    for (const runtime of runtimes) {
      const rates = await serving(runtime, switchable(runtime, forms(runtime)), (server) =>
        compare(server, ["bare", "idiom", "ours"]),
      );
      row(`\`${forms === hono ? "reheader/hono" : adapterOf(runtime)}\``, runtime, ...rates);
    }
  }
}

export async function gateways(runtimes) {
  const row = table(
    "Requests a second through a gateway",
    "Runtime",
    "Hono's `proxy`",
    "`forward`",
    "Rate ÷ `proxy`",
    "CPU ÷ `proxy`",
  );
  const upstream = `${SHARED} const handler = (request) => new Response(keyOf(request)); ${host("bun")}`;
  await serving("bun", upstream, async ({ origin }) => {
    for (const runtime of runtimes) {
      const run = (server) => compare(server, ["proxy", "forward"]);
      row(
        runtime,
        ...(await serving(runtime, switchable(runtime, GATEWAYS), run, {
          constants: { UPSTREAM: origin },
        })),
      );
    }
  });
}
