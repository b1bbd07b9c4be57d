// The README's install lines, as it prints them. package.test.js tests the tarball and the git URL.
import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { run } from "./support/run.js";
import { bin, COMMANDS, ENV, ROOT, TOOLS } from "./support/runtimes.js";

const SLOW = { timeout: 120_000 };
const readme = readFileSync(join(ROOT, "README.md"), "utf8");
const { version } = JSON.parse(readFileSync(join(ROOT, "package.json")));

/** It stands for the user's home. */
const home = mkdtempSync(join(tmpdir(), "reheader-install-"));
const env = {
  ...ENV,
  PATH: join(home, "bin") + delimiter + ENV.PATH,
  BUN_INSTALL_CACHE_DIR: join(home, "bun"),
  XDG_DATA_HOME: join(home, "data"),
};

beforeAll(async () => {
  // By hand, since `npm pack` would build it again. The manifest keeps its `prepare` script.
  for (const file of ["dist", "package.json"]) {
    cpSync(join(ROOT, file), join(home, "package", file), { recursive: true });
  }
  await run(["tar", "-czf", `reheader-${version}.tgz`, "package"], { cwd: home });
  mkdirSync(join(home, "bin"));
  symlinkSync(bin("bun"), join(home, "bin/bun"));
  symlinkSync(join(TOOLS, "pnpm/bin/pnpm.cjs"), join(home, "bin/pnpm"));
});
afterAll(() => rmSync(home, { recursive: true }));

/** A new project, in which the README's line that starts with `start` has run. */
async function projectAfter(start, files) {
  const cwd = mkdtempSync(join(home, "project-"));
  for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, name), text);
  cpSync(join(ROOT, "test/apps/installed.js"), join(cwd, "installed.mjs"));
  const line = readme.split("\n").find((each) => each.startsWith(start));
  await run(["sh", "-c", line.replace("~", home)], { cwd, env });
  return cwd;
}

test.each([
  ["npm install", "node20"],
  ["pnpm add", "node20"],
  ["bun add", "bun"],
])("after %s, every entry loads on %s", SLOW, async (start, runtime) => {
  const cwd = await projectAfter(start, { "package.json": "{}" });
  expect(await run([...COMMANDS[runtime], "installed.mjs"], { cwd })).toBe("passed\n");
});

test("linked in deno.json, every entry loads and the types hold", SLOW, async () => {
  const cwd = await projectAfter("mkdir reheader", {
    "deno.json": /^```json\n(.*?)^```/ms.exec(readme)[1],
    "typed.ts": `import { set } from "reheader";
      import "reheader/deno";
      // @ts-expect-error
      set(1);`,
  });
  expect(await run([...COMMANDS.deno, "--allow-read", "installed.mjs"], { cwd })).toBe("passed\n");
  await run([bin("deno"), "check", "typed.ts"], { cwd });
});
