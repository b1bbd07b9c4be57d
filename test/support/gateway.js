import { once } from "node:events";
import { expectIdleAfterEach } from "./idle.js";
import { freePort, hosted } from "./runtimes.js";
import { useServer } from "./server.js";

/** The header that gives `forward` these options in test/apps/gateway.js. */
export const using = (options) => ({ "x-options": JSON.stringify(options) });

/** Serves test/apps/gateway.js in front of `upstream`, on one of the VERSIONS. */
export function useGateway(upstream, { runtime, overrideGlobalObjects, options }) {
  const source = hosted(runtime, "test/apps/gateway.js", { overrideGlobalObjects });
  const gateway = useServer(runtime, source, async () => ({
    ...options,
    constants: { UPSTREAM: upstream.origin, DOWN: `http://127.0.0.1:${await freePort()}` },
  }));

  expectIdleAfterEach(upstream);

  /** Starts a request. Resolves to it, and to both halves of the call that the upstream got. */
  gateway.begin = async (path, init, start = (request) => request.end()) => {
    const id = crypto.randomUUID();
    const arrived = once(upstream.calls, id);
    const request = gateway.open(`${path}?id=${id}`, init);
    const answered = once(request, "response").then(
      ([response]) => response,
      () => {},
    );
    start(request);
    const [outgoing, incoming] = await arrived;
    return { request, answered, outgoing, incoming };
  };
  return gateway;
}
