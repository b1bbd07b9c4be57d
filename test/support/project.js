// A user's project, with the built package installed from a tarball.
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
import { join } from "node:path";
import { afterAll, beforeAll } from "vitest";
import { run } from "./run.js";
import { ROOT, TOOLS } from "./runtimes.js";

/** The project's folder. Other packages are found in the folders above it, which link to ours. */
export function useProject() {
  const top = mkdtempSync(join(tmpdir(), "reheader-project-"));
  const project = join(top, "root/project");
  beforeAll(async () => {
    const source = join(top, "source");
    cpSync(join(ROOT, "dist"), join(source, "dist"), { recursive: true });
    // Without its scripts, or packing would build it again.
    const { scripts: _, ...manifest } = JSON.parse(readFileSync(join(ROOT, "package.json")));
    writeFileSync(join(source, "package.json"), JSON.stringify(manifest));
    const tarball = join(source, (await run(["npm", "pack", "--silent"], { cwd: source })).trim());

    mkdirSync(project, { recursive: true });
    writeFileSync(join(project, "package.json"), '{ "type": "module" }');
    await run(["npm", "install", "--prefer-offline", "--no-audit", tarball], { cwd: project });
    symlinkSync(TOOLS, join(top, "node_modules"));
    symlinkSync(join(ROOT, "node_modules"), join(top, "root/node_modules"));
    for (const folder of ["test/types", "examples/adapters"]) {
      cpSync(join(ROOT, folder), join(project, folder), { recursive: true });
    }
  });
  afterAll(() => rmSync(top, { recursive: true }));
  return project;
}
