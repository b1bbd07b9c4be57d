import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT, TOOLS } from "./support/runtimes.js";
import { typeErrors } from "./support/typecheck.js";

const SLOW = { timeout: 120_000 };

test.each([
  ["none", ["test/types/core.ts"]],
  ["dom", ["test/types/hono.ts"]],
  ["bun", ["test/types/bun.ts", "examples/adapters/bun.ts"]],
  ["deno", ["test/types/deno.ts", "examples/adapters/deno.ts"]],
  ["workers", ["test/types/workers.ts", "examples/adapters/workers.ts"]],
])("with the types of %s, %j compile", SLOW, (setup, files) => {
  expect(typeErrors(setup, files)).toBe("");
});

test("the Hono types hold for Hono 5", SLOW, () => {
  const dist = join(TOOLS, "hono5/dist");
  const paths = { hono: [`${dist}/index.d.ts`], "hono/client": [`${dist}/client/index.d.ts`] };
  expect(typeErrors("dom", ["test/types/hono.ts"], { paths })).toBe("");
});

test("the declarations need no DOM library on Node, in either format", SLOW, () => {
  const text = ["", "/bun", "/workers", "/forward"]
    .map((path) => `import "reheader${path}";`)
    .join("\n");
  const virtual = { "esm.mts": text, "cjs.cts": text };
  expect(typeErrors("node", [], { virtual, skipLibCheck: false })).toBe("");
});

/** The TypeScript samples in the docs and in TSDoc, by a made-up file name. */
function samples() {
  const list = (folder, ending) =>
    readdirSync(join(ROOT, folder), { recursive: true })
      .filter((name) => name.endsWith(ending))
      .map((name) => join(folder, name));
  return ["README.md", ...list("docs", ".md"), ...list("src", ".ts")].flatMap((file) => {
    const text = readFileSync(join(ROOT, file), "utf8").replace(/^ +\* ?/gm, "");
    return [...text.matchAll(/^```ts\n(.*?)^```/gms)].map(([, code], index) => [
      `${file}.${index}.ts`,
      code,
    ]);
  });
}

function setupFor(code) {
  if (/reheader\/bun/.test(code)) return "bun";
  if (/\/deno"/.test(code)) return "deno";
  return /reheader\/workers/.test(code) ? "workers" : "dom";
}

test.each(["dom", "bun", "deno", "workers"])("the samples for %s compile", SLOW, (setup) => {
  const virtual = samples().filter(([, code]) => setupFor(code) === setup);
  expect(virtual.length).toBeGreaterThan(1);
  expect(typeErrors(setup, [], { virtual: Object.fromEntries(virtual) })).toBe("");
});
