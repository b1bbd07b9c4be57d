// Runs a gateway against upstreams, clients and handlers that misbehave. It needs Linux.
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { readdirSync } from "node:fs";
import { createServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import { freePort, host } from "../test/support/runtimes.js";
import { LIVE, settled } from "./memory.js";
import { table } from "./report.js";
import { serving } from "./serving.js";

const SECONDS = 180;
/** The first part of the run, after which the heap is measured for the first time. */
const WARM_SECONDS = 20;
const CLIENTS = 8;
/** How much more may be alive at the end, in MiB. Compiled code still grows a little. */
const HEAP_LIMIT = 4;

const BYTES = randomBytes(1_000_000);
const SIZES = [1000, 100_000, 140_000, 300_000, BYTES.length];
const ZIPPED = Object.fromEntries(SIZES.map((size) => [size, gzipSync(BYTES.subarray(0, size))]));
const OK = "HTTP/1.1 200 OK\r\nconnection: close\r\n";
const pick = (list) => list[Math.floor(Math.random() * list.length)];

function half(socket, body, then) {
  socket.write(`${OK}content-length: ${body.length * 2}\r\n\r\n`);
  socket.write(body, then);
}

/** What an upstream does with a call. None keeps its connection, so none may stay open. */
const UPSTREAMS = {
  closes: (socket, body) => socket.write(`${OK}\r\n`, () => socket.end(body)),
  zips: (socket, { length }) =>
    socket.write(`${OK}content-encoding: gzip\r\n\r\n`, () => socket.end(ZIPPED[length])),
  dies: (socket, body) => half(socket, body, () => socket.end()),
  resets: (socket, body) => half(socket, body, () => socket.destroyed || socket.resetAndDestroy()),
  stalls: (socket, body) => half(socket, body),
  hangs() {},
  refuses: (socket) =>
    socket.write("HTTP/1.1 413 No\r\nconnection: close\r\ncontent-length: 0\r\n\r\n", () =>
      socket.destroy(),
    ),
};

const app = (
  runtime,
) => `import { set } from "reheader"; import { forward } from "reheader/forward";
  ${LIVE}
  const rules = [set("x-tenant", "acme")];
  const OPTIONS = [{}, { decode: false }, { fetch: (request) => fetch(request) }];
  async function handler(request) {
    if (request.url.endsWith("/gc")) return Response.json({ live: live() });
    const [kind, , handling, choice] = new URL(request.url).pathname.split("/").slice(1);
    const options = { ...OPTIONS[choice], timeout: 300 };
    const answer = await forward(request, kind === "down" ? DOWN : UPSTREAM, rules, options).catch(
      // The client has hung up.
      () => new Response(null, { status: 499 }),
    );
    if (handling === "waits") await new Promise((resolve) => setTimeout(resolve, 20));
    return handling === "drops" ? new Response(null, { status: 204 }) : answer;
  }
  ${host(runtime, { overrideGlobalObjects: true })}`;

/** One call. The client reads or not, and hangs up sooner or later. */
async function call(server) {
  const kind = pick([...Object.keys(UPSTREAMS), "down"]);
  const path = `/${kind}/${pick(SIZES)}/${pick(["passes", "waits", "drops"])}/${pick([0, 1, 2])}`;
  const body = pick([undefined, undefined, BYTES.subarray(0, 1000), BYTES]);
  const headers = { "accept-encoding": "gzip" };
  const request = server.open(path, { method: body ? "POST" : "GET", headers });
  request.on("socket", (socket) => socket.on("error", () => {}));
  request.on("response", (response) => {
    response.on("error", () => {});
    if (pick([true, true, false])) response.resume();
  });
  // A reset, since workerd takes a plain close for a half-close.
  const hangUp = () => request.socket?.resetAndDestroy();
  const timer = setTimeout(hangUp, pick([5, 50, 500]));
  await new Promise((resolve) => request.end(body).on("close", resolve));
  clearTimeout(timer);
}

async function strain(server, seconds) {
  const end = Date.now() + seconds * 1000;
  let calls = 0;
  const client = async () => {
    for (; Date.now() < end; calls++) await call(server).then(() => sleep(5));
  };
  await Promise.all(Array.from({ length: CLIENTS }, client));
  return calls;
}

/** The gateway's open files and live heap. undici keeps a connection that it never used for 4 seconds. */
async function atRest(server, open) {
  let live;
  const end = Date.now() + 20_000;
  do ({ live } = await settled(server));
  while (open.size > 0 && Date.now() < end);
  return { live, files: readdirSync(`/proc/${server.pid}/fd`).length };
}

async function soak(server, open) {
  await strain(server, WARM_SECONDS);
  const before = await atRest(server, open);
  const calls = await strain(server, SECONDS - WARM_SECONDS);
  return { before, after: await atRest(server, open), calls, open: open.size };
}

async function soakOn(runtime) {
  const open = new Set();
  const upstream = createServer((socket) => {
    open.add(socket.on("error", () => {}).on("close", () => open.delete(socket)));
    socket.once("data", (head) => {
      const [, kind, size] = /^\w+ \/(\w+)\/(\d+)/.exec(head);
      UPSTREAMS[kind](socket, BYTES.subarray(0, size));
    });
  }).listen(0, "127.0.0.1");
  await once(upstream, "listening");
  const constants = {
    UPSTREAM: `http://127.0.0.1:${upstream.address().port}`,
    DOWN: `http://127.0.0.1:${await freePort()}`,
  };
  const run = (server) =>
    soak(server, open).catch((error) => ({ error: `${error}\n${server.log().slice(-1000)}` }));
  try {
    return await serving(runtime, app(runtime), run, { constants });
  } finally {
    upstream.close();
    for (const socket of open) socket.destroy();
  }
}

export async function faultLoad(runtimes) {
  const row = table(
    `A gateway after ${SECONDS} seconds of faults`,
    ...["Runtime", "Calls", "Open files", "Connections to the upstream", "Alive, MiB"],
  );
  const results = await Promise.all(runtimes.map(soakOn));
  return results.flatMap(({ error, before, after, calls, open }, at) => {
    const runtime = runtimes[at];
    if (error) return `${runtime}: the gateway has ended: ${error}`;
    const live = after.live === null ? "-" : `${before.live.toFixed(1)} → ${after.live.toFixed(1)}`;
    row(runtime, calls, `${before.files} → ${after.files}`, open, live);
    return [
      ...(open > 0 || after.files > before.files ? [`${runtime}: sockets stay open`] : []),
      ...(after.live - before.live > HEAP_LIMIT ? [`${runtime}: the gateway's heap grows`] : []),
    ];
  });
}
