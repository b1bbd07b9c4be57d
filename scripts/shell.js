// What the scripts in this folder share.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("..", import.meta.url));

/** The vitest configuration of each suite. */
export const SUITES = {
  main: "vitest.config.ts",
  stacks: "test/stacks/vitest.config.js",
  frameworks: "test/frameworks/vitest.config.js",
};

export const readJson = (...path) => JSON.parse(readFileSync(join(...path), "utf8"));

/** The packages that a manifest names, with their ranges. */
export const rangesOf = (manifest) => ({ ...manifest.dependencies, ...manifest.devDependencies });

/** The version that a folder's lock file gives each package that its manifest names. */
export function lockedVersions(folder) {
  const { packages } = readJson(folder, "package-lock.json");
  return Object.keys(rangesOf(packages[""])).map((name) => [
    name,
    packages[`node_modules/${name}`]?.version,
  ]);
}

/** Runs a command with its output shown, and tells whether it succeeded. */
export const passes = ([file, ...args], options) =>
  spawnSync(file, args, { stdio: "inherit", ...options }).status === 0;

/** The same, for a command without which the script cannot go on. */
export function must(command, options) {
  if (!passes(command, options)) throw new Error(`Failed: ${command.join(" ")}`);
}

/** The command that runs a suite, in the root of a checkout. npm puts that checkout's tools on PATH. */
export const vitest = (suite, args) => [
  ...["npm", "exec", "--no", "--", "vitest", "run"],
  `--config=${SUITES[suite]}`,
  ...args,
];

/** Prints each `[name, passed]`, and fails the script if any has failed. */
export function summarize(results) {
  console.log();
  for (const [name, passed] of results) console.log(`${passed ? "passed" : "FAILED"}  ${name}`);
  if (results.some(([, passed]) => !passed)) process.exitCode = 1;
}
