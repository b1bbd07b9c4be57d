// Requests a second through a gateway on loopback. The forms take turns in one server process.
import assert from "node:assert/strict";
import { host, NODES } from "../test/support/runtimes.js";
import { SAMPLES } from "../test/support/samples.js";
import { JSON_POST, SHARED, switchable, takeTurns } from "./compare.js";
import { median, table } from "./report.js";
import { usual } from "./scenarios.js";
import { serving } from "./serving.js";

const PAGE_BYTES = 100_000;

/** Answers with the header that the rules filled, or at /page with JSON that gzip makes a fifth of. */
const UPSTREAM = `${SHARED}
  const rows = Array.from({ length: 2000 }, (_, id) =>
    ({ id, name: "customer " + id, total: (id * 7919) % 10007, code: Bun.hash.crc32("" + id) }));
  const page = new TextEncoder().encode(JSON.stringify(rows).slice(0, ${PAGE_BYTES}));
  const zipped = Bun.gzipSync(page);
  function handler(request) {
    const filled = () => new Response(request.headers.get("x-login") ?? keyOf(request));
    if (request.method === "POST") return request.json().then(filled);
    if (!request.url.includes("/page")) return filled();
    // A gateway that asks for identity gets it, as it would from a real server.
    const isPlain = request.headers.get("accept-encoding") === "identity";
    const headers = isPlain ? {} : { "content-encoding": "gzip" };
    return new Response(isPlain ? page : zipped, { headers });
  }
  ${host("bun")}`;

const FORMS = `import { proxy } from "hono/proxy"; import { forward } from "reheader/forward";
  const forms = {
    proxy(raw) {
      const headers = new Headers(raw.headers);
      usual.edit(headers);
      const { pathname, search } = new URL(raw.url);
      return proxy(UPSTREAM + pathname + search, { raw, headers });
    },
    forward: (request) => forward(request, UPSTREAM, usual.rules),
    undecoded: (request) => forward(request, UPSTREAM, usual.rules, { decode: false }),
  };`;

/** The program of the gateway guide as it is printed, which `serve` turns into the listener `name`. */
function fromGuide(name, change = (code) => code) {
  const [, code] = SAMPLES.find(([file]) => file === "docs-guides-gateway.md.0.ts");
  const program = code
    .replace(/^import .*\n/gm, "")
    .replace('"http://orders.internal', 'UPSTREAM + "');
  return `{ const serve = ({ fetch }) => (listeners.${name} = getRequestListener(fetch));
    ${change(program)} }`;
}

/** The guide's other form, with the rules in an adapter. */
const withAdapter = (program) =>
  program
    .replace('/v1", rules,', '/v1", [],')
    .replace(/fetch: \(request, .*/, "fetch: reheader(rules, (request) => gateway(request))");

/** @fastify/http-proxy works on Node's own objects, so the forms here are listeners. */
const BESIDE_FASTIFY = `import { createServer } from "node:http";
  import { getRequestListener } from "@hono/node-server";
  import { forwarded, fromHeader, reheader, remove, required, trusted } from "reheader";
  import { forward } from "reheader/forward";
  const listeners = {};
  ${fromGuide("guide")}
  ${fromGuide("decoded", (program) => program.replace("decode: false,", ""))}
  ${fromGuide("adapter", withAdapter)}
  // Imported late, or its own undici would become the dispatcher of Node's fetch.
  const app = (await import("fastify")).default().decorateRequest("login", null);
  const loginOf = async (authorization) => (authorization === "Bearer t1" ? "ann" : null);
  const DROPPED = /^(authorization$|forwarded$|x[-_.](login$|real[-_.]ip$|forwarded[-_.]))/;
  await app.register((await import("@fastify/http-proxy")).default, {
    upstream: UPSTREAM,
    prefix: "/api",
    rewritePrefix: "/v1",
    undici: { headersTimeout: 10_000 },
    async preHandler(request, reply) {
      request.login = await loginOf(request.headers.authorization);
      if (!request.login) return reply.code(401).send();
    },
    replyOptions: {
      rewriteRequestHeaders({ login, ip, host, protocol }, given) {
        const headers = {};
        for (const name in given) if (!DROPPED.test(name)) headers[name] = given[name];
        headers["x-login"] = login;
        headers["x-forwarded-for"] = ip;
        headers["x-forwarded-host"] = host;
        headers["x-forwarded-proto"] = protocol;
        return headers;
      },
    },
  }).ready();
  listeners.fastify = app.routing;
  let current;
  createServer((req, res) => {
    if (req.method !== "PUT") return current(req, res);
    current = listeners[req.headers.form];
    res.end();
  }).listen(PORT, "127.0.0.1");`;

const SIGNED_IN = { ...usual.headers, authorization: "Bearer t1" };

/** Each form must give the whole page before it is timed, since a binary body is not compared. */
async function checkPage(server, forms) {
  for (const form of forms) {
    await server.send("/", { method: "PUT", headers: { form } });
    const response = await fetch(`${server.origin}/api/page`, { headers: SIGNED_IN });
    assert.equal((await response.text()).length, PAGE_BYTES, `${form} gave a wrong page`);
  }
}

/** autocannon would decode each body as text, and for gzipped bytes that takes longer than the hop. */
function setupClient(client) {
  client.pipelinedRequests.addBody = () => {};
}

const CALLS = { short: "a short answer", page: "100 KB, gzipped", post: "a POST of 1 KB" };

/** The processor time of each form after the first, divided by that of the first. */
async function measure(server, forms, kind, expectBody) {
  if (kind === "page") await checkPage(server, forms);
  const request = {
    short: {},
    page: { url: `${server.origin}/api/page`, expectBody: undefined, setupClient },
    post: { ...JSON_POST, headers: { ...JSON_POST.headers, ...SIGNED_IN } },
  }[kind];
  const usually = { url: `${server.origin}/api/orders?page=2`, headers: SIGNED_IN, expectBody };
  // A gateway takes several seconds to reach its speed.
  const rounds = await takeTurns(server, forms, { ...usually, ...request }, 2, 4);
  const [theirs, ...ours] = forms;
  return ours.map((form) =>
    median(rounds.map((round) => round[form].cpu / round[theirs].cpu)).toFixed(2),
  );
}

export async function gateways(runtimes) {
  await serving("bun", UPSTREAM, async ({ origin }) => {
    const run = (runtime, source, ...rest) =>
      serving(runtime, source, (server) => measure(server, ...rest), {
        constants: { UPSTREAM: origin },
      });

    const besideFastify = table(
      "The gateway guide's processor time ÷ that of @fastify/http-proxy",
      ...["Runtime", "Call", "As printed", "With `decode: true`", "With an adapter"],
    );
    for (const runtime of runtimes.filter((each) => NODES.includes(each))) {
      for (const [kind, name] of Object.entries(CALLS)) {
        const ratios = [];
        // Each in a process of its own, so that none pays for the garbage of another.
        for (const form of ["guide", "decoded", ...(kind === "page" ? [] : ["adapter"])]) {
          ratios.push(...(await run(runtime, BESIDE_FASTIFY, ["fastify", form], kind, "ann")));
        }
        besideFastify(runtime, name, ...ratios);
      }
    }

    const besideHono = table(
      "The processor time of `forward` ÷ that of Hono's `proxy`",
      ...["Runtime", "A short answer", "100 KB, gzipped", "The same with `decode: false`"],
    );
    for (const runtime of runtimes) {
      const source = switchable(runtime, FORMS);
      besideHono(
        runtime,
        ...(await run(runtime, source, ["proxy", "forward"], "short", "k1")),
        ...(await run(runtime, source, ["proxy", "forward", "undecoded"], "page")),
      );
    }
  });
}
