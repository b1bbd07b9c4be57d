// Requests a second over loopback. The forms take turns in one server process.
import { host } from "../test/support/runtimes.js";
import { compare, SHARED, switchable } from "./compare.js";
import { table } from "./report.js";
import { serving } from "./serving.js";

const GATEWAYS = `import { proxy } from "hono/proxy"; import { forward } from "reheader/forward";
  const forms = {
    proxy(raw) {
      const headers = new Headers(raw.headers);
      usual.edit(headers);
      return proxy(UPSTREAM + new URL(raw.url).pathname, { raw, headers });
    },
    forward: (request) => forward(request, UPSTREAM, usual.rules),
  };`;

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
