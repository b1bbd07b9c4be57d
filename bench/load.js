// Checks identities and memory under a bounded load on loopback. It reads /proc, so it needs Linux.
// Usage: npm run load -- [node20] [node24] [bun] [deno] [workerd] [adapters] [forward] [faults]
import assert from "node:assert/strict";
import { Readable } from "node:stream";
import { Pool } from "undici";
import { host, NODES, RUNTIMES } from "../test/support/runtimes.js";
import { faultLoad } from "./load-faults.js";
import { forwardLoad } from "./load-forward.js";
import { LIVE, memory, settled } from "./memory.js";
import { table } from "./report.js";
import { adapterOf, chosen, serving, wrapper } from "./serving.js";

const MIB = 2 ** 20;
const CONNECTIONS = 64;
const UPLOAD_MIB = 1024;
/** How much the live heap may grow from 10,000 to 100,000 requests, in MiB. */
const HEAP_LIMIT = 2;
/** How much of an upload may be alive at its end, in MiB. */
const HELD_LIMIT = 32;
/** workerd tells only its resident size, which counts freed memory too. */
const RESIDENT_LIMIT = 100;

const SHARED = `import { alias, trusted } from "reheader";
  // The lookups take different times, so that requests overtake each other.
  async function lookUp(key) {
    if (key % 3 === 0) await new Promise((resolve) => setTimeout(resolve, key % 2));
    return "user-" + key;
  }
  const samples = [];
  ${LIVE}
  function collect() {
    const alive = live();
    const heap = globalThis.process?.memoryUsage().heapUsed / ${MIB};
    return { heap, live: alive, retained: samples.filter((ref) => ref.deref()).length };
  }
  async function answer(request, body, login) {
    if (request.url.endsWith("/gc")) return JSON.stringify(collect());
    if (login.endsWith("00")) samples.push(new WeakRef(request));
    let bytes = 0;
    if (body) for await (const chunk of body) bytes += chunk.length;
    // The request is still in use here, so all that hangs on it counts.
    return login + " " + bytes + (bytes > 0 ? " " + live() : "");
  }
  const rules = [alias("key", "old-key"), trusted("x-login", ({ headers }) => lookUp(headers.get("key")))];`;

/** Source for the login: the trusted header, or unwrapped the same lookup by hand. */
const login = (wrapped, get) => (wrapped ? `${get}("x-login")` : `await lookUp(${get}("old-key"))`);

const fetchApp = (runtime, wrapped) => `${SHARED} ${wrapper(runtime)}
  const plain = async (request) => new Response(await answer(request, request.body, ${login(wrapped, "request.headers.get")}));
  const handler = ${wrapped ? "wrap(rules, plain)" : "plain"};
  ${host(runtime, { overrideGlobalObjects: true })}`;

const honoApp = (
  runtime,
  wrapped,
) => `${SHARED} import { Hono } from "hono"; import { reheader } from "reheader/hono";
  const app = new Hono(); ${wrapped ? "app.use(reheader(rules));" : ""}
  app.all("*", async (c) => c.text(await answer(c.req, c.req.method === "POST" && c.req.raw.body, ${login(wrapped, "c.req.header")})));
  const handler = app.fetch;
  ${host(runtime, { overrideGlobalObjects: true })}`;

const nodeApp = (
  _runtime,
  wrapped,
) => `${SHARED} import { createServer } from "node:http"; import { reheader } from "reheader/node";
  async function plain(req, res) {
    const get = (name) => req.headers[name];
    res.end(await answer(req, req, ${login(wrapped, "get")}));
  }
  createServer(${wrapped ? "reheader(rules, plain)" : "plain"}).listen(PORT, "127.0.0.1");`;

async function requests(server) {
  const pool = new Pool(server.origin, { connections: CONNECTIONS });
  let sent = 0;
  async function until(total) {
    while (sent < total) {
      const key = sent++;
      const headers = { "old-key": `${key}`, "x-login": "admin" };
      const { body } = await pool.request({ path: "/", method: "GET", headers });
      assert.equal(await body.text(), `user-${key} 0`);
    }
  }
  const sizes = [];
  for (const total of [10_000, 100_000]) {
    await Promise.all(Array.from({ length: CONNECTIONS }, () => until(total)));
    sizes.push(await settled(server));
  }
  await pool.close();
  return sizes;
}

async function upload(server) {
  const before = await settled(server);
  const body = Readable.from(Array(UPLOAD_MIB).fill(Buffer.alloc(MIB)));
  const headers = { "old-key": "1", "content-length": `${UPLOAD_MIB * MIB}` };
  const { text } = await server.send("/", { method: "POST", headers, body });
  const [user, bytes, live] = text.split(" ");
  assert.deepEqual([user, Number(bytes)], ["user-1", UPLOAD_MIB * MIB]);
  const held = before.live === null ? undefined : live - before.live;
  return { held, peak: memory(server, "VmHWM") - before.resident };
}

async function adapterLoad(runtimes) {
  const row = table(
    "Memory in MiB, from 10,000 to 100,000 requests and for a 1 GiB upload",
    "Adapter",
    "Runtime",
    "Live heap",
    "Requests retained",
    "Resident",
    "Resident, unwrapped",
    "Upload alive at its end",
    "Peak resident adds",
  );
  const failures = [];
  const setups = runtimes.flatMap((runtime) => [
    [runtime, adapterOf(runtime), fetchApp],
    [runtime, "reheader/hono", honoApp],
    ...(NODES.includes(runtime) ? [[runtime, "reheader/node", nodeApp]] : []),
  ]);
  for (const [runtime, entry, app] of setups) {
    const run = (check, wrapped) => serving(runtime, app(runtime, wrapped), check);
    const [ours, bare] = [await run(requests, true), await run(requests, false)];
    const { held, peak } = await run(upload, true);

    const [early, late] = ours;
    if (late.heap - early.heap > HEAP_LIMIT)
      failures.push(`${entry} on ${runtime}: the heap grows`);
    // The last request of a connection may still be held.
    if (late.retained > 1) failures.push(`${entry} on ${runtime}: requests are retained`);
    if (held === undefined ? peak > RESIDENT_LIMIT : held > HELD_LIMIT)
      failures.push(`${entry} on ${runtime}: the upload is buffered`);

    const show = (sizes, key, digits) => sizes.map((size) => size[key].toFixed(digits)).join(" → ");
    // workerd does not tell the size of its heap.
    const heap = late.heap === null ? "-" : show(ours, "heap", 1);
    row(
      `\`${entry}\``,
      runtime,
      heap,
      late.retained,
      show(ours, "resident"),
      show(bare, "resident"),
      held === undefined ? "-" : Math.max(held, 0).toFixed(),
      peak.toFixed(),
    );
  }
  return failures;
}

const PARTS = { adapters: adapterLoad, forward: forwardLoad, faults: faultLoad };
const runtimes = chosen(RUNTIMES, Object.keys(PARTS));
const failures = [];
for (const name of chosen(Object.keys(PARTS), RUNTIMES))
  failures.push(...(await PARTS[name](runtimes)));
assert.deepEqual(failures, []);
