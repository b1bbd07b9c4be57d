// The suite's outgoing calls, inside the older runtimes whose `fetch` differs.
import { describe, expect, test } from "vitest";
import { groups } from "./suite/index.js";
import { expectIdleAfterEach } from "./support/idle.js";
import { hosted } from "./support/runtimes.js";
import { useServer } from "./support/server.js";
import { useUpstream } from "./support/upstream.js";
import { OLDER_VERSIONS } from "./support/versions.js";

const upstream = useUpstream();
const other = useUpstream();
expectIdleAfterEach(upstream, other);

describe.each(OLDER_VERSIONS)("inside $name", ({ runtime, options }) => {
  const server = useServer(runtime, hosted(runtime, "test/suite/index.js"), () => ({
    ...options,
    constants: { UPSTREAM: upstream.origin, OTHER_ORIGIN: other.origin },
  }));

  describe.each(["fetch", "forward"])("%s", (group) => {
    test.each(Object.keys(groups[group]))("%s", async (name) => {
      const body = JSON.stringify({ group, name });
      expect((await server.send("/", { method: "POST", body })).text).toBe("passed");
    });
  });
});
