// Checks that `forward` holds neither a long upload nor a slow download. It needs Linux.
import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { host } from "../test/support/runtimes.js";
import { LIVE, memory, settled } from "./memory.js";
import { table } from "./report.js";
import { serving } from "./serving.js";

const MIB = 2 ** 20;
const BODY_MIB = 256;
/** How much of a body may be alive in the gateway, or on its way through it, in MiB. */
const HELD_LIMIT = 32;
/** workerd tells only its resident size, which counts freed memory too. */
const RESIDENT_LIMIT = 100;
/** How long the receiver reads nothing, in milliseconds. */
const STALL = 1500;
const CHUNK = Buffer.alloc(MIB);

const app = (
  runtime,
) => `import { set } from "reheader"; import { forward } from "reheader/forward";
  ${LIVE}
  const rules = [set("x-tenant", "acme")];
  function handler(request) {
    if (!request.url.endsWith("/gc")) return forward(request, UPSTREAM, rules, OPTIONS);
    return Response.json({ live: live() });
  }
  ${host(runtime, { overrideGlobalObjects: true })}`;

/** Sends the body as fast as it is taken, but for its last byte. `progress.sent` counts MiB. */
async function pour(sender, progress) {
  for (; progress.sent < BODY_MIB; progress.sent++) {
    if (!sender.write(CHUNK)) await once(sender, "drain");
  }
}

/**
 * Moves one body from `sender` to the stream that `receiving` gives, which stalls first. Tells how
 * far the sender got meanwhile, and what the gateway holds when all but the last byte has arrived.
 */
async function transfer(server, before, sender, receiving) {
  const progress = { sent: 0 };
  const poured = pour(sender, progress);
  const receiver = await receiving;
  await sleep(STALL);
  const ahead = progress.sent;

  let bytes = 0;
  const arrived = new Promise((resolve, reject) => {
    receiver.on("error", reject).on("data", ({ length }) => {
      bytes += length;
      if (bytes >= BODY_MIB * MIB) resolve();
    });
  });
  await Promise.all([poured, arrived]);
  const during = await settled(server);
  sender.end("!");
  await once(receiver, "end");
  assert.equal(bytes, BODY_MIB * MIB + 1);
  const held = during.live === null ? undefined : during.live - before.live;
  return { ahead, held, peak: memory(server, "VmHWM") - before.resident };
}

const LENGTH = { "content-length": BODY_MIB * MIB + 1 };

async function upload(server, upstream, before) {
  const call = once(upstream, "request");
  const request = server.open("/", { method: "PUT", headers: LENGTH });
  const answered = once(request, "response");
  const result = await transfer(
    server,
    before,
    request,
    call.then(([incoming]) => incoming),
  );
  (await call)[1].end();
  assert.equal((await answered)[0].resume().statusCode, 200);
  return result;
}

async function download(server, upstream, before) {
  const call = once(upstream, "request");
  const answered = once(server.open("/").end(), "response");
  const [, outgoing] = await call;
  return transfer(
    server,
    before,
    outgoing.writeHead(200, LENGTH),
    answered.then(([body]) => body),
  );
}

/** A short call first, so that the runtime has loaded its `fetch`. */
async function warmUp(server, upstream) {
  upstream.once("request", (incoming, outgoing) =>
    incoming.resume().on("end", () => outgoing.end("a")),
  );
  await server.send("/", { method: "PUT", body: "a" });
  return settled(server);
}

const CASES = [
  ["upload", upload, {}],
  ["upload with `timeout`", upload, { timeout: 60_000 }],
  ["slow download", download, {}],
];

export async function forwardLoad(runtimes) {
  const row = table(
    `Memory in MiB, for a body of ${BODY_MIB} MiB through \`forward\``,
    "Runtime",
    "Body",
    "Sent while the receiver stalls",
    "Alive at the end",
    "Peak resident adds",
  );
  const upstream = createServer().listen(0, "127.0.0.1");
  await once(upstream, "listening");
  const origin = `http://127.0.0.1:${upstream.address().port}`;
  const failures = [];
  try {
    for (const runtime of runtimes) {
      for (const [name, move, options] of CASES) {
        const run = async (server) => move(server, upstream, await warmUp(server, upstream));
        const settings = { constants: { UPSTREAM: origin, OPTIONS: options }, lifetime: 120_000 };
        const { ahead, held, peak } = await serving(runtime, app(runtime), run, settings);
        if (ahead > HELD_LIMIT) failures.push(`${runtime}: forward reads ahead of the ${name}`);
        if (held === undefined ? peak > RESIDENT_LIMIT : held > HELD_LIMIT) {
          failures.push(`${runtime}: forward holds the ${name}`);
        }
        row(
          runtime,
          name,
          ahead,
          held === undefined ? "-" : Math.max(held, 0).toFixed(),
          peak.toFixed(),
        );
      }
    }
  } finally {
    upstream.close();
    upstream.closeAllConnections();
  }
  return failures;
}
