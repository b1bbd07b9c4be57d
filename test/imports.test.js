// Reads the import lines themselves, since a bundler never sees those that bring only types.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";
import { ROOT } from "./support/runtimes.js";

const SRC = join(ROOT, "src");

function importsOf(file) {
  const { importedFiles } = ts.preProcessFile(readFileSync(join(SRC, file), "utf8"));
  return importedFiles
    .filter(({ fileName }) => fileName.startsWith("."))
    .map(({ fileName }) => join(dirname(file), fileName.replace(/\.js$/, ".ts")));
}

test("no file in src imports itself through others, even for a type", () => {
  const files = readdirSync(SRC, { recursive: true }).filter((name) => name.endsWith(".ts"));
  const seen = new Set();
  const circles = [];
  function visit(file, path) {
    if (path.includes(file)) circles.push([...path.slice(path.indexOf(file)), file].join(" > "));
    if (seen.has(file)) return;
    seen.add(file);
    for (const next of importsOf(file)) visit(next, [...path, file]);
  }
  for (const file of files) visit(file, []);

  expect(importsOf("index.ts")).toContain(join("explain", "types.ts"));
  expect(circles).toEqual([]);
});
