import { createRequire } from "node:module";
import { join } from "node:path";
import { expect, test } from "vitest";
import { useProject } from "./support/project.js";
import { TOOLS } from "./support/runtimes.js";
import { SAMPLES } from "./support/samples.js";
import { twinFaults } from "./support/type-twin.js";
import { typeErrors } from "./support/typecheck.js";

const SLOW = { timeout: 120_000 };
const project = useProject();

test.each([
  ["none", ["test/types/core.ts", "test/types/released.ts", "test/types/structural.ts"]],
  ["dom", ["test/types/hono.ts", "test/types/exports.ts", "test/types/node.ts"]],
  ["bun", ["test/types/bun.ts", "examples/adapters/bun.ts"]],
  ["deno", ["test/types/deno.ts", "examples/adapters/deno.ts"]],
  ["workers", ["test/types/workers.ts", "examples/adapters/workers.ts"]],
])("with the types of %s, %j compile", SLOW, (setup, files) => {
  expect(typeErrors(project, setup, files)).toBe("");
});

test.each([
  ["bun", "bun"],
  ["bun-frameworks", "bun"],
  ["deno", "deno"],
  ["workers", "workers"],
  ["node", "dom"],
])("the setups in twins/%s.ts are typed alike with and without an adapter", SLOW, (name, setup) => {
  expect(twinFaults(project, setup, `test/types/twins/${name}.ts`)).toBe("");
});

test("the setups for Bun also hold with exact optional properties", SLOW, () => {
  const options = { exactOptionalPropertyTypes: true };
  expect(twinFaults(project, "bun", "test/types/twins/bun.ts", options)).toBe("");
});

test("the Hono types hold for Hono 5", SLOW, () => {
  const dist = join(TOOLS, "hono5/dist");
  const paths = { hono: [`${dist}/index.d.ts`], "hono/client": [`${dist}/client/index.d.ts`] };
  expect(typeErrors(project, "dom", ["test/types/hono.ts"], { paths })).toBe("");
});

test("the oldest supported TypeScript reads the declarations", SLOW, () => {
  const ts = createRequire(join(TOOLS, "/"))("typescript-oldest");
  const files = ["test/types/core.ts", "test/types/released.ts"];
  expect(typeErrors(project, "none", files, { ts })).toBe("");
  expect(typeErrors(project, "none", ["test/types/exports.ts"], { ts, skipLibCheck: true })).toBe(
    "",
  );
});

test("the declarations need no DOM library on Node, in either format", SLOW, () => {
  const text = ["", "/bun", "/node", "/workers", "/forward"]
    .map((path) => `import "reheader${path}";`)
    .join("\n");
  const virtual = { "esm.mts": text, "cjs.cts": text };
  expect(typeErrors(project, "node", [], { virtual, skipLibCheck: false })).toBe("");
});

function setupFor(code) {
  if (/reheader\/bun/.test(code)) return "bun";
  if (/\/deno"/.test(code)) return "deno";
  return /reheader\/workers/.test(code) ? "workers" : "dom";
}

test.each(["dom", "bun", "deno", "workers"])("the samples for %s compile", SLOW, (setup) => {
  const virtual = SAMPLES.filter(
    ([name, code]) => name.endsWith(".ts") && setupFor(code) === setup,
  );
  expect(virtual.length).toBeGreaterThan(1);
  expect(typeErrors(project, setup, [], { virtual: Object.fromEntries(virtual) })).toBe("");
});
