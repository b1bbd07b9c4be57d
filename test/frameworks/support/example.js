// Checks an example as it stands: on its dev server, and with the framework's real types.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { bin, ROOT } from "../../support/runtimes.js";

/** `more` gets the server, for tests of its own. */
export function checkDevServer(app, command, more) {
  describe("the example on the dev server", () => {
    const server = app.useServer(() => app.lay(), command);
    const forged = { "custmer-key": "k1", "x-login": "admin" };

    test("ignores a forged login", async () => {
      const page = async () => (await server.send("/", { headers: forged })).text;
      // A dev server may answer with a holding page until it has compiled.
      await expect.poll(page, { timeout: 100_000, interval: 500 }).toContain("Hello, nobody.");
    });

    test("shows a real one", async () => {
      const { text } = await server.send("/", { headers: { ...forged, cookie: "sid=s1" } });
      expect(text).toContain("Hello, ann.");
    });

    test("rejects a request without a key", async () => {
      expect((await server.send("/")).json()).toMatchObject({ status: 400, code: "missing" });
    });

    more?.(server);
  });
}

/** The page of the manual prints this file of the repository whole. */
export function checkPrinted(name, file) {
  test(`the docs print ${file}`, () => {
    const read = (path) => readFileSync(join(ROOT, path), "utf8");
    expect(read(`docs/adapters/${name}.md`)).toContain(read(file));
  });
}

export function samplesIn(file) {
  if (!existsSync(join(ROOT, file))) return [];
  const text = readFileSync(join(ROOT, file), "utf8").replace(/^ +\* ?/gm, "");
  return [...text.matchAll(/^```ts\n(.*?)^```/gms)].map(([, code]) => code);
}

export function checkTypes(app, { types = [], folder = "." } = {}) {
  test("the docs' samples and the type tests compile, declarations included", async () => {
    const { name, dir } = app;
    app.lay();
    const samples = [`docs/adapters/${name}.md`, `src/adapters/${name}/index.ts`].flatMap(
      samplesIn,
    );
    expect(samples.length).toBeGreaterThan(0);
    const typeTest = join(ROOT, `test/frameworks/types/${name}.ts`);
    const texts = existsSync(typeTest) ? [...samples, readFileSync(typeTest, "utf8")] : samples;
    const files = texts.map((text, index) => {
      writeFileSync(join(dir, folder, `sample-${index}.ts`), text);
      return join(folder, `sample-${index}.ts`);
    });
    const compilerOptions = {
      target: "es2023",
      module: "preserve",
      strict: true,
      skipLibCheck: true,
      allowJs: true,
      declaration: true,
      noEmit: true,
      typeRoots: [join(ROOT, "node_modules/@types")],
      types,
    };
    writeFileSync(join(dir, "tsconfig.json"), JSON.stringify({ compilerOptions, files }));
    expect(await app.run([bin("tsc")])).toBe("");
  });
}
