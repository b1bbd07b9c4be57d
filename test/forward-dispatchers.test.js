import { describe, expect, test } from "vitest";
import { cases } from "./apps/dispatchers.js";
import { expectIdleAfterEach } from "./support/idle.js";
import { hosted, ROOT, TOOLS } from "./support/runtimes.js";
import { useServer } from "./support/server.js";
import { useUpstream } from "./support/upstream.js";
import { NODE_VERSIONS } from "./support/versions.js";

const upstream = useUpstream();
expectIdleAfterEach(upstream);

describe.each(NODE_VERSIONS)("inside $name", ({ runtime, options }) => {
  // undici 8 needs Node 22.
  const UNDICIS = ["undici6", "undici", ...(runtime === "node20" ? [] : ["undici8"])];
  const server = useServer(runtime, hosted(runtime, "test/apps/dispatchers.js"), () => ({
    ...options,
    constants: { UPSTREAM: upstream.origin, ROOT, TOOLS, UNDICIS },
  }));

  test.each(Object.keys(cases))("%s", async (body) => {
    expect((await server.send("/", { method: "POST", body })).text).toBe("passed");
  });
});
