import { afterAll, beforeAll } from "vitest";
import { clientOf } from "./client.js";
import { start } from "./runtimes.js";

/** Serves `source` for the tests of a block. `options` may be a function, for late values. */
export function useServer(runtime, source, options) {
  const server = {};
  beforeAll(async () => {
    const settings = typeof options === "function" ? await options() : options;
    Object.assign(server, await start(runtime, source, settings));
  });
  afterAll(() => server.stop?.());
  return clientOf(server);
}
