// Finds a call that a scenario has left open at its upstream.
import { afterEach, expect, vi } from "vitest";

/** A live set of the server's answers that are neither complete nor cut off. */
export function busyAt(server) {
  const busy = new Set();
  server.prependListener("request", (_request, response) => {
    busy.add(response.on("close", () => busy.delete(response)));
  });
  return busy;
}

/** Fails each test of the block after which a connection to an upstream stays busy. */
export function expectIdleAfterEach(...upstreams) {
  const busy = () => upstreams.flatMap((upstream) => [...upstream.busy]);
  afterEach(async () => {
    try {
      const check = () => expect(busy().map(({ req }) => req?.url ?? "a socket")).toEqual([]);
      await vi.waitFor(check, { timeout: 5000, interval: 10 });
    } finally {
      // The next test is not to blame.
      for (const response of busy()) response.destroy();
    }
  });
}
