// The oldest versions that docs/support.md names. Other files try those of Hono and TypeScript.
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { groups } from "./suite/index.js";
import { adapterContract } from "./support/contract.js";
import { host, hosted, TOOLS } from "./support/runtimes.js";
import { useServer } from "./support/server.js";
import { useUpstream } from "./support/upstream.js";

const upstream = useUpstream();
const other = useUpstream();
const FIRST_NODE = {
  command: () => [join(TOOLS, "node20-first/bin/node"), "--expose-gc", "app.mjs"],
};
const FIRST_DATE = { workerd: { date: "2022-10-31" } };
const APP = `import { mirror, rules } from "./test/apps/common.js";`;

describe.each([
  ["Node 20.0.0", "node20", FIRST_NODE],
  // Earlier dates lack parts of Fetch that the cases themselves use.
  ["the compatibility date 2024-11-11", "workerd", { workerd: { date: "2024-11-11" } }],
])("inside %s", (_label, runtime, options) => {
  const server = useServer(runtime, hosted(runtime, "test/suite/index.js"), () => ({
    ...options,
    constants: { UPSTREAM: upstream.origin, OTHER_ORIGIN: other.origin },
  }));

  describe.each(Object.keys(groups))("%s", (group) => {
    test.each(Object.keys(groups[group]))("%s", async (name) => {
      const body = JSON.stringify({ group, name });
      expect((await server.send("/", { method: "POST", body })).text).toBe("passed");
    });
  });
});

describe("reheader/workers at the compatibility date 2022-10-31", () => {
  const source = `${APP} import { reheader } from "reheader/workers";
    export default reheader(rules, { fetch: (request) => mirror(request) });`;
  adapterContract(useServer("workerd", source, FIRST_DATE), "workerd", { aborts: false });
});

describe("reheader on Node 20.0.0", () => {
  const source = `${APP} import { reheader } from "reheader";
    const handler = reheader(rules, (request) => mirror(request)); ${host("node20")}`;
  adapterContract(useServer("node20", source, FIRST_NODE), "node20");
});

describe("reheader/node on Node 20.0.0", () => {
  const options = { ...FIRST_NODE, constants: { SERVER: "Express 4", PROXY: true } };
  const server = useServer("node20", `import "./test/apps/node-servers.js";`, options);

  test("edits the request", async () => {
    const seen = await server.json("/?gsid=g", { headers: { "x-login": "admin" } });
    expect([seen.url, seen.headersDistinct.gsid, seen.query]).toEqual(["/", ["g"], {}]);
    expect(JSON.stringify(seen)).not.toContain("admin");
  });
});
