// Reads a server's memory, in MiB. It reads /proc, so it needs Linux.
import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";

export function memory({ pid }, field) {
  const status = readFileSync(`/proc/${pid}/status`, "utf8");
  return Number(status.match(new RegExp(`${field}:\\s+(\\d+)`))[1]) / 1024;
}

/** Source that defines `live()`: what a collection leaves, buffers included. workerd does not tell. */
export const LIVE = `function live() {
    // Twice, since V8 frees the buffers that one collection has found in the background.
    for (let round = 0; round < 2; round++) globalThis.Bun ? Bun.gc(true) : gc();
    const { heapUsed, external } = globalThis.process?.memoryUsage() ?? {};
    return (heapUsed + external) / 2 ** 20;
  }`;

/** The server must collect garbage at `/gc`, and answer with JSON. */
export async function settled(server) {
  let collected;
  // Several times, since finalizers free their part only after a collection.
  for (let count = 0; count < 4; count++) {
    await sleep(50);
    collected = await server.json("/gc");
  }
  return { ...collected, resident: memory(server, "VmRSS") };
}
