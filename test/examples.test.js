import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { run } from "./support/run.js";
import { COMMANDS, ROOT } from "./support/runtimes.js";
import { useServer } from "./support/server.js";

const path = (name) => join(ROOT, "examples", name);

test("the demo shows two rewrites and a rejection, then exits", async () => {
  const output = await run([...COMMANDS.node20, path("demo.js")]);
  expect(output).toMatch(
    /customer-key +- +k1\n.*x-internal-role +root +-\n +x-login +admin +ann\n/s,
  );
  expect(output).toMatch(/gsid +- +abc\n.*-> 400\n.*"code":"missing"/s);
});

describe.each(["node20", "node24", "bun", "deno"])("on %s", (runtime) => {
  test.each(readdirSync(path("cases")))("%s prints what it says", async (name) => {
    const file = path(`cases/${name}`);
    const promised = readFileSync(file, "utf8")
      .split("// Prints:\n")[1]
      .replace(/^\/\/ /gm, "");
    expect(await run([...COMMANDS[runtime], file])).toBe(promised);
  });
});

describe.each([
  ["node.js", "node20"],
  ["node-http.js", "node20"],
  ["hono.js", "node20"],
  ["bun.ts", "bun"],
  ["deno.ts", "deno"],
  ["workers.ts", "workerd"],
])("adapters/%s", (name, runtime) => {
  const file = path(`adapters/${name}`);
  const server =
    runtime === "workerd"
      ? useServer(runtime, `export { default } from ${JSON.stringify(file)};`)
      : useServer(runtime, "", { command: () => [...COMMANDS[runtime], file] });

  test("serves the legacy name", async () => {
    expect((await server.send("/", { headers: { "custmer-key": "k1" } })).text).toBe("k1");
  });
});
