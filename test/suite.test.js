import { describe, expect, test } from "vitest";
import { groups } from "./suite/index.js";
import { hosted, RUNTIMES } from "./support/runtimes.js";
import { useServer } from "./support/server.js";
import { useUpstream } from "./support/upstream.js";

const upstream = useUpstream();
const other = useUpstream();

describe.each(RUNTIMES)("inside %s", (runtime) => {
  const server = useServer(runtime, hosted(runtime, "test/suite/index.js"), () => ({
    constants: { UPSTREAM: upstream.origin, OTHER_ORIGIN: other.origin },
  }));

  describe.each(Object.keys(groups))("%s", (group) => {
    test.each(Object.keys(groups[group]))("%s", async (name) => {
      const body = JSON.stringify({ group, name });
      expect((await server.send("/", { method: "POST", body })).text).toBe("passed");
    });
  });
});
