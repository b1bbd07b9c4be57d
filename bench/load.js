// Checks identities and memory under a bounded load on loopback. It reads /proc, so it needs Linux.
// Usage: npm run load -- [node20] [node24] [bun] [deno] [workerd]
import assert from "node:assert/strict";
import { Readable } from "node:stream";
import { Pool } from "undici";
import { host, RUNTIMES } from "../test/support/runtimes.js";
import { memory, settled } from "./memory.js";
import { table } from "./report.js";
import { chosen, serving, wrapper } from "./serving.js";

const MIB = 2 ** 20;
const CONNECTIONS = 64;
const UPLOAD_MIB = 1024;
/** How much the live heap may grow from 10,000 to 100,000 requests, in MiB. */
const HEAP_LIMIT = 2;
/** How much an upload may add, in MiB. */
const UPLOAD_LIMIT = 100;
/** A runtime that comes near the limit unwrapped varies by about this factor from run to run. */
const UPLOAD_NOISE = 1.25;

const app = (runtime, wrapped) => `import { alias, trusted } from "reheader"; ${wrapper(runtime)}
  // The lookups take different times, so that requests overtake each other.
  async function lookUp(key) {
    if (key % 3 === 0) await new Promise((resolve) => setTimeout(resolve, key % 2));
    return "user-" + key;
  }
  const samples = [];
  function collect() {
    if (globalThis.Bun) Bun.gc(true);
    else gc();
    const heap = globalThis.process?.memoryUsage().heapUsed / ${MIB};
    return { heap, retained: samples.filter((ref) => ref.deref()).length };
  }
  async function answer(request, login) {
    if (request.url.endsWith("/gc")) return Response.json(collect());
    if (login.endsWith("00")) samples.push(new WeakRef(request));
    let bytes = 0;
    if (request.body) for await (const chunk of request.body) bytes += chunk.length;
    return new Response(login + " " + bytes);
  }
  const rules = [alias("key", "old-key"), trusted("x-login", ({ headers }) => lookUp(headers.get("key")))];
  const handler = ${
    wrapped
      ? `wrap(rules, (request) => answer(request, request.headers.get("x-login")))`
      : `async (request) => answer(request, await lookUp(request.headers.get("old-key")))`
  };
  ${host(runtime, { overrideGlobalObjects: true })}`;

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
  assert.equal(text, `user-1 ${UPLOAD_MIB * MIB}`);
  return memory(server, "VmHWM") - before.resident;
}

const row = table(
  "Memory in MiB, from 10,000 to 100,000 requests and for a 1 GiB upload",
  "Runtime",
  "Live heap",
  "Requests retained",
  "Resident",
  "Resident, unwrapped",
  "Upload adds",
  "Upload adds, unwrapped",
);
const failures = [];
for (const runtime of chosen(RUNTIMES)) {
  const run = (check, wrapped) => serving(runtime, app(runtime, wrapped), check);
  const [ours, bare] = [await run(requests, true), await run(requests, false)];
  const [added, bareAdded] = [await run(upload, true), await run(upload, false)];

  const [early, late] = ours;
  if (late.heap - early.heap > HEAP_LIMIT) failures.push(`${runtime}: the heap grows`);
  // The last request of a connection may still be held.
  if (late.retained > 1) failures.push(`${runtime}: requests are retained`);
  if (added > Math.max(UPLOAD_LIMIT, bareAdded * UPLOAD_NOISE))
    failures.push(`${runtime}: the upload is buffered`);

  const show = (sizes, key, digits) => sizes.map((size) => size[key].toFixed(digits)).join(" → ");
  // workerd does not tell the size of its heap.
  const heap = late.heap === null ? "-" : show(ours, "heap", 1);
  row(
    runtime,
    heap,
    late.retained,
    show(ours, "resident"),
    show(bare, "resident"),
    added.toFixed(),
    bareAdded.toFixed(),
  );
}
assert.deepEqual(failures, []);
