// Runs each release's own tests against the current build.
//   npm run test:released -- [release] [--stacks] [--frameworks] [file filters] [vitest's options]
import { createHash } from "node:crypto";
import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import {
  lockedVersions,
  must,
  passes,
  ROOT,
  readJson,
  SUITES,
  summarize,
  vitest,
} from "../shell.js";
import { CORRECTED, RELEASES } from "./releases.js";

const hash = (text) => createHash("sha256").update(text).digest("hex").slice(0, 12);
/** It is the same at each run, so what is installed there is kept. */
const TOP = join(tmpdir(), `reheader-released-${hash(ROOT)}`);

/** The packages for one of a release's manifests: the checkout's if they match, or else its own. */
function packagesFor(copy, folder) {
  const ours = join(ROOT, folder, "node_modules");
  const isInstalled = ([name, version]) =>
    existsSync(join(ours, name)) && readJson(ours, name, "package.json").version === version;
  if (lockedVersions(join(copy, folder)).every(isInstalled)) return ours;

  const cwd = join(TOP, hash(readFileSync(join(copy, folder, "package-lock.json"))));
  const installed = join(cwd, "node_modules/.installed");
  if (!existsSync(installed)) {
    for (const file of ["package.json", "package-lock.json", ".npmrc"]) {
      cpSync(join(copy, folder, file), join(cwd, file));
    }
    must(["npm", "pkg", "delete", "scripts"], { cwd });
    must(["npm", "ci", "--prefer-offline", "--no-audit", "--no-fund", "--loglevel=error"], { cwd });
    writeFileSync(installed, "");
  }
  return join(cwd, "node_modules");
}

/**
 * A release with the current build and manifest. Its `src` and docs stay, since its tests compile
 * their samples, which are programs that were written for that release.
 */
function layOut(version, folders) {
  const copy = join(TOP, version);
  rmSync(copy, { recursive: true, force: true });
  mkdirSync(copy, { recursive: true });
  must(["git", "archive", `--output=${copy}.tar`, RELEASES[version]], { cwd: ROOT });
  must(["tar", "-xf", `${copy}.tar`], { cwd: copy });
  // A test asks git for the lock files.
  must(["sh", "-c", "git init --quiet && git add ."], { cwd: copy });
  for (const folder of folders.filter((each) => existsSync(join(copy, each)))) {
    symlinkSync(packagesFor(copy, folder), join(copy, folder, "node_modules"));
  }

  cpSync(join(ROOT, "dist"), join(copy, "dist"), { recursive: true });
  // A test that packs the package must get this build too, and not one of the old `src`.
  const scripts = { prepare: `cp -R "${join(copy, "dist")}" .` };
  const manifest = { ...readJson(ROOT, "package.json"), scripts, devDependencies: {} };
  writeFileSync(join(copy, "package.json"), JSON.stringify(manifest, null, 2));
  return copy;
}

/** The option that makes vitest leave out a release's corrected tests. */
function leaveOut(version) {
  const corrected = CORRECTED.filter(({ releases }) => releases.includes(version));
  for (const { test, reason } of corrected) console.log(`Left out: ${test}\n  ${reason}`);
  const names = corrected.map(({ test }) =>
    test.replaceAll(" > ", " ").replace(/[\\^$.*+?()[\]{}|]/g, "\\$&"),
  );
  return `--testNamePattern=^(?!(.* )?(${names.join("|")})$)`;
}

const args = process.argv.slice(2);
const named = Object.keys(RELEASES).filter((each) => [each, RELEASES[each]].includes(args[0]));
const versions = named.length > 0 ? named : Object.keys(RELEASES);
const suites = Object.keys(SUITES).filter((each) => each === "main" || args.includes(`--${each}`));
const rest = args.slice(named.length).filter((arg) => !suites.includes(arg.replace(/^--/, "")));
const firstOption = rest.findIndex((arg) => arg.startsWith("-"));
const filters = firstOption < 0 ? rest : rest.slice(0, firstOption);
/** vitest takes one pattern, so a test that is asked for by name runs even if it is listed. */
const picksTests = rest.some((arg) => /^(-t|--testNamePattern)\b/.test(arg));

/** Whether the release has this suite, and the filters leave a file of it. */
function hasTests(copy, suite) {
  const config = join(copy, SUITES[suite]);
  if (!existsSync(config)) return false;
  const folder = suite === "main" ? "test" : `test/${suite}`;
  return readdirSync(join(copy, folder))
    .filter((file) => file.endsWith(".test.js"))
    .some(
      (file) => filters.length === 0 || filters.some((each) => `${folder}/${file}`.includes(each)),
    );
}

const results = [];
for (const version of versions) {
  console.log(`\nThe tests of ${version} (${RELEASES[version]})`);
  const copy = layOut(version, [
    ".",
    "test/tools",
    ...(suites.includes("stacks") ? ["test/stacks"] : []),
  ]);
  const options = picksTests ? rest : [...rest, leaveOut(version)];
  for (const suite of suites.filter((each) => hasTests(copy, each))) {
    results.push([
      `the ${suite} suite of ${version}`,
      passes(vitest(suite, options), { cwd: copy }),
    ]);
  }
}
if (results.length === 0) throw new Error(`No test file matches: ${filters.join(" ")}`);
summarize(results);
