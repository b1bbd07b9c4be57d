// Packs the built package once, for every app to install.
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { run } from "../../support/run.js";
import { ROOT } from "../../support/runtimes.js";

export default async function pack({ provide }) {
  const cwd = mkdtempSync(join(tmpdir(), "reheader-tarball-"));
  cpSync(join(ROOT, "dist"), join(cwd, "dist"), { recursive: true });
  // Without its scripts, or packing would build it again.
  const manifest = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
  writeFileSync(join(cwd, "package.json"), JSON.stringify({ ...manifest, scripts: {} }));
  provide("tarball", join(cwd, (await run(["npm", "pack", "--silent"], { cwd })).trim()));
  return () => rmSync(cwd, { recursive: true });
}
