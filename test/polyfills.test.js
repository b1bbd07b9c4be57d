import { describe, expect, test } from "vitest";
import { hosted, NODES } from "./support/runtimes.js";
import { useServer } from "./support/server.js";

describe.each(NODES)("inside %s", (runtime) => {
  const server = useServer(runtime, hosted(runtime, "test/apps/polyfills.js"));

  test("the Fetch classes of test environments work", async () => {
    const names = await server.json("/");
    expect(names.length).toBeGreaterThan(1);
    for (const body of names) {
      expect.soft((await server.send("/", { method: "POST", body })).text, body).toBe("passed");
    }
  });
});
