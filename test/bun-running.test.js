// What serves by itself would go around the rules, so reheader/bun refuses it.
import { expect, test } from "vitest";
import { run } from "./support/run.js";
import { COMMANDS } from "./support/runtimes.js";

const outcomeOf = (code) =>
  run([
    ...COMMANDS.bun,
    "--eval",
    `import { Elysia } from "elysia";
    import { reheader } from "./dist/bun.js";
    const address = { hostname: "127.0.0.1", port: 0 };
    const fetch = () => new Response("hello");
    try {
      ${code};
      console.log("accepted");
    } catch (error) {
      console.log(String(error));
    }
    process.exit();`,
  ]);

test.each([
  "reheader([], Bun.serve({ ...address, fetch }))",
  "reheader([], new Elysia().listen(address))",
  "reheader([], new Elysia()).listen(address)",
])("%s throws", async (code) => {
  expect(await outcomeOf(code)).toMatch(/^TypeError: .*Bun\.serve\(reheader\(/);
});

test("an Elysia app that does not listen is taken as options", async () => {
  expect(await outcomeOf("reheader([], new Elysia())")).toContain("accepted");
});
