// Makes any change to the public API visible. What is on main is released, so lines may be added
// to the snapshot, but a program written against an old one must keep working.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";
import { ROOT } from "./support/runtimes.js";

const dist = join(ROOT, "dist");
const withoutHashes = (text) => text.replace(/-[\w-]{8}(?=\.(js|d\.ts))/g, "");
const files = readdirSync(dist)
  .filter((name) => name.endsWith(".d.ts"))
  .sort();
const parse = (name) =>
  ts.createSourceFile(name, readFileSync(join(dist, name), "utf8"), ts.ScriptTarget.Latest, true);

const declarations = files
  .map((name) => `// ${name}\n${ts.createPrinter({ removeComments: true }).printFile(parse(name))}`)
  .join("\n");

test("the public declarations match the snapshot", async () => {
  await expect(withoutHashes(declarations)).toMatchFileSnapshot("api.snapshot.txt");
});

test("no public type is any", () => {
  expect(declarations).not.toMatch(/\bany\b/);
});

test.each(files.filter((name) => !name.includes("-")).map((name) => name.replace(".d.ts", "")))(
  "every export of %s has an example",
  async (entry) => {
    const exported = Object.keys(await import(join(dist, `${entry}.js`)));
    const documented = [`${entry}.d.ts`, ...files.filter((name) => name.includes("-"))]
      .flatMap((name) => parse(name).statements)
      .filter((statement) =>
        ts.getJSDocTags(statement).some(({ tagName }) => tagName.text === "example"),
      )
      .map((statement) => statement.name.text);
    expect(documented).toEqual(expect.arrayContaining(exported));
  },
);
