// Runs the samples that show their result, and checks that the manual is whole.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { transformSync } from "esbuild";
import { expect, test } from "vitest";
import { useProject } from "./support/project.js";
import { run } from "./support/run.js";
import { COMMANDS, ROOT } from "./support/runtimes.js";
import { PAGES, SAMPLES } from "./support/samples.js";

const project = useProject();
const read = (page) => readFileSync(join(ROOT, page), "utf8");
const withoutCode = (text) => text.replace(/^```.*?^```/gms, "");
const RESULT = /\/\/ =>(?: (.*))?$/gm;

test.each(SAMPLES.filter(([, code]) => code.match(RESULT)))(
  "%s prints what it shows",
  async (name, code) => {
    const file = join(project, `${name}.mjs`);
    writeFileSync(file, transformSync(code, { loader: "ts" }).code);
    const shown = [...code.matchAll(RESULT)].map(([, line = ""]) => `${line}\n`).join("");
    expect(await run([...COMMANDS.node20, file], { cwd: project })).toBe(shown);
  },
);

test("every function has a heading in the reference, and an example with its result", async () => {
  const sections = PAGES.filter((page) => page.startsWith("docs/reference/")).flatMap((page) =>
    read(page).split(/^(?=##? )/m),
  );
  const shown = sections
    .filter((text) => text.match(RESULT))
    .map((text) => text.match(/^#+ `?(\w+)/)?.[1]);
  const exported = [
    ...Object.keys(await import("reheader")),
    ...Object.keys(await import("reheader/forward")),
  ];
  expect(exported.filter((name) => !shown.includes(name))).toEqual([]);
});

const anchorsOf = (page) =>
  [...withoutCode(read(page)).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );

test.each(PAGES)("the links in %s lead somewhere", (page) => {
  const links = [...withoutCode(read(page)).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)];
  const broken = links.filter(([, path, anchor]) => {
    const target = path ? join(dirname(page), path) : page;
    return !existsSync(join(ROOT, target)) || (anchor && !anchorsOf(target).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});
