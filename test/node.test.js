import { describe, expect, test } from "vitest";
import { cases } from "./apps/node.js";
import { hosted } from "./support/runtimes.js";
import { useServer } from "./support/server.js";
import { useUpstream } from "./support/upstream.js";
import { NODE_VERSIONS } from "./support/versions.js";

const upstream = useUpstream();

describe.each(NODE_VERSIONS)("inside $name", ({ runtime, options }) => {
  const server = useServer(runtime, hosted(runtime, "test/apps/node.js"), () => ({
    ...options,
    constants: { UPSTREAM: upstream.origin },
  }));

  test.each(Object.keys(cases))("%s", async (body) => {
    expect((await server.send("/", { method: "POST", body })).text).toBe("passed");
  });
});
