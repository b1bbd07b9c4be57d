// Runs every suite against the newest runtimes and frameworks, in a temporary copy of the checkout.
// Arguments go to vitest, as in `npm run test:newest -- --maxWorkers=1`.
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import {
  lockedVersions,
  must,
  passes,
  ROOT,
  rangesOf,
  readJson,
  SUITES,
  summarize,
  vitest,
} from "./shell.js";

/** Of the aliases `node20`, `node22` and so on, the highest. */
const LAST_NODE = Object.keys(rangesOf(readJson(ROOT, "test/tools/package.json")))
  .filter((name) => /^node\d+$/.test(name))
  .sort()
  .at(-1);

/** These also move to a new major version. `hono` does not, since `hono5` is the newer line. */
const UNBOUNDED = [
  ...[LAST_NODE, "bun", "deno", "workerd", "wrangler"],
  ...["@types/bun", "@types/deno", "@cloudflare/workers-types"],
  ...["hono5", "@hono/node-server", "elysia", "h3", "srvx", "itty-router"],
  ...["express", "connect", "fastify", "koa"],
];

const isApp = (folder) => folder.startsWith("examples/frameworks/");

/** An exact version is old on purpose and stays, unless it stands for a whole line of Node. */
function widen(folder, name, range) {
  const line = /^node\d+$/.test(name) ? range.replace(/@(?=\d)/, "@^") : range;
  const unbounded = isApp(folder)
    ? !/^(typescript|@types\/node)$/.test(name)
    : UNBOUNDED.includes(name);
  return unbounded ? line.replace("^", ">=") : line;
}

const top = mkdtempSync(join(tmpdir(), "reheader-newest-"));
const copy = join(top, "checkout");
console.log(`Working in ${copy}`);

const listing = ["ls-files", "-z", "--cached", "--others", "--exclude-standard"];
const files = execFileSync("git", listing, { cwd: ROOT, encoding: "utf8" })
  .split("\0")
  .filter((file) => file && existsSync(join(ROOT, file)));
for (const file of files) cpSync(join(ROOT, file), join(copy, file));
// A test asks git for the lock files.
must(["sh", "-c", "git init --quiet && git add ."], { cwd: copy });

// npm passes over a version that needs a newer Node than the one it runs on.
const newNode = join(ROOT, "test/tools/node_modules", LAST_NODE, "bin");
const installEnv = { ...process.env, PATH: newNode + delimiter + process.env.PATH };

const moved = [];
function update(folder) {
  const cwd = join(copy, folder);
  const before = new Map(lockedVersions(cwd));
  const manifest = readJson(cwd, "package.json");
  for (const ranges of [manifest.dependencies ?? {}, manifest.devDependencies ?? {}]) {
    for (const [name, range] of Object.entries(ranges)) ranges[name] = widen(folder, name, range);
  }
  writeFileSync(join(cwd, "package.json"), JSON.stringify(manifest, null, 2));
  rmSync(join(cwd, "package-lock.json"));

  console.log(`\nUpdating ${folder}`);
  // The framework suite installs each app from its lock file. The root's install also builds.
  const flags = ["--no-audit", "--no-fund", "--loglevel=error"];
  if (isApp(folder)) flags.push("--package-lock-only");
  if (!passes(["npm", "install", ...flags], { cwd, env: installEnv })) return false;
  for (const [name, version] of lockedVersions(cwd)) {
    if (version === before.get(name)) continue;
    moved.push(`${folder}: ${name} ${before.get(name)} -> ${version}`);
    console.log(moved.at(-1));
  }
  return true;
}

const results = files
  .filter((file) => file.endsWith("package-lock.json") && !file.startsWith("test/mutation/"))
  .map(dirname)
  .map((folder) => [`updating ${folder}`, update(folder)]);

// The framework suite keeps its apps in the temporary folder, and these are of no use later.
const env = { ...process.env, TMPDIR: join(top, "tmp") };
mkdirSync(env.TMPDIR);
for (const suite of Object.keys(SUITES)) {
  const command = vitest(suite, ["--passWithNoTests", ...process.argv.slice(2)]);
  results.push([`the ${suite} suite`, passes(command, { cwd: copy, env })]);
}

console.log(`\n${moved.length} versions moved.\n${moved.join("\n")}`);
summarize(results);
if (process.exitCode) console.log(`\nThe copy stays in ${copy}, to run a test again.`);
else rmSync(top, { recursive: true });
