import { describe, expect, test } from "vitest";
import { cases } from "./apps/node.js";
import { hosted, NODES } from "./support/runtimes.js";
import { useServer } from "./support/server.js";
import { useUpstream } from "./support/upstream.js";

const upstream = useUpstream();

describe.each(NODES)("inside %s", (runtime) => {
  const server = useServer(runtime, hosted(runtime, "test/apps/node.js"), () => ({
    constants: { UPSTREAM: upstream.origin },
  }));

  test.each(Object.keys(cases))("%s", async (body) => {
    expect((await server.send("/", { method: "POST", body })).text).toBe("passed");
  });
});
