// reheaderFetch must equal the runtime's own `fetch` in all but the edits.
import { describe, expect, test } from "vitest";
import { expectIdleAfterEach } from "./support/idle.js";
import { hosted, NODES, OLDER, RUNTIMES } from "./support/runtimes.js";
import { useServer } from "./support/server.js";
import { cases } from "./twin/cases.js";
import { cases as nodeCases } from "./twin/node.js";
import { useTwinServer } from "./twin/server.js";

const upstream = useTwinServer();
const other = useTwinServer();
expectIdleAfterEach(upstream, other);

/** Where the twins differ, and how. */
const DIFFERENCES = {
  "Bun 1.2": {
    "an answer that nobody reads frees its connection": /^AssertionError: plain fetch: /,
    "an empty body is sent alike": /a Request, .*\nactual: .*chunked/,
    "a body that was read or is locked is refused alike":
      /actual: {"error":"TypeError"}\nexpected: {"error":"Error"}/,
  },
};

const USUAL = [
  ...RUNTIMES.map((name) => ({ name, runtime: name })),
  { name: "node24 with global overrides", runtime: "node24", overrideGlobalObjects: true },
];

describe.each([...USUAL, ...OLDER])("inside $name", ({ name, runtime, options, ...serving }) => {
  describe.each([
    ["test/twin/cases.js", cases],
    ...(NODES.includes(runtime) ? [["test/twin/node.js", nodeCases]] : []),
  ])("%s", (file, group) => {
    const server = useServer(runtime, hosted(runtime, file, serving), () => ({
      ...options,
      constants: { UPSTREAM: upstream.origin, OTHER_ORIGIN: other.origin },
    }));

    test.each(Object.keys(group))("%s", async (body) => {
      const { text } = await server.send("/", { method: "POST", body });
      expect(text, text).toMatch(DIFFERENCES[name]?.[body] ?? /^passed$/);
    });
  });
});
