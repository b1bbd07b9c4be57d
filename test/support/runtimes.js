// Bundles an app against the built package and serves it on a real runtime, on loopback.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { builtinModules } from "node:module";
import { connect, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { workerdConfig } from "./workerd.js";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
/** Where the packages are that only the tests need. */
export const TOOLS = join(ROOT, "test/tools/node_modules");
export const NODES = ["node20", "node24"];
export const RUNTIMES = [...NODES, "bun", "deno", "workerd"];

export const bin = (name) => join(ROOT, "node_modules/.bin", name);
const node = (major) => join(TOOLS, `node${major}/bin/node`);

/** The command that runs a script. Deno may reach loopback alone. */
export const COMMANDS = {
  node20: [node(20), "--expose-gc"],
  node24: [node(24), "--expose-gc"],
  bun: [bin("bun")],
  deno: [bin("deno"), "run", "--allow-net=127.0.0.1", "--allow-env", "--v8-flags=--expose-gc"],
};

const older = (name, runtime, file) => ({
  name,
  runtime,
  file,
  options: { command: () => [file, ...COMMANDS[runtime].slice(1), "app.mjs"] },
});

/** Other releases that docs/support.md names. `runtime` is the usual one that each is built as. */
export const OLDER = [
  older("Node 22", "node24", node(22)),
  older("Node 26", "node24", node(26)),
  older("Bun 1.2", "bun", join(TOOLS, "bun12/bin/bun.exe")),
  older("Deno 2.2", "deno", join(TOOLS, "deno22/deno")),
];

/** The usual release of a runtime, and then the others. */
export const releasesOf = (runtime) => [
  { name: runtime, runtime, file: COMMANDS[runtime][0] },
  ...OLDER.filter((each) => each.runtime === runtime),
];

export const ENV = {
  ...process.env,
  DENO_NO_UPDATE_CHECK: "1",
  DO_NOT_TRACK: "1",
  NO_COLOR: "1",
  NO_PROXY: "127.0.0.1",
  no_proxy: "127.0.0.1",
};

/** Source that serves the `handler` in scope with no adapter. */
export function host(runtime, { overrideGlobalObjects = false } = {}) {
  const address = `port: PORT, hostname: "127.0.0.1"`;
  if (runtime === "workerd") return "export default { fetch: handler };";
  if (runtime === "deno") return `Deno.serve({ ${address}, onListen() {} }, handler);`;
  if (runtime === "bun") {
    return `Bun.serve({ ${address}, fetch: handler, idleTimeout: 120, maxRequestBodySize: 2 ** 31 });`;
  }
  return `import { serve } from "@hono/node-server";
    serve({ ${address}, fetch: handler, overrideGlobalObjects: ${overrideGlobalObjects} });`;
}

/** Source that serves the `handler` exported by a file. */
export const hosted = (runtime, file, options) =>
  `import { handler } from "./${file}"; ${host(runtime, options)}`;

export async function freePort() {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address();
  await new Promise((resolve) => probe.close(resolve));
  return port;
}

const accepts = (port) =>
  new Promise((resolve) => {
    const socket = connect(port, "127.0.0.1");
    socket.on("error", () => resolve(false));
    socket.on("connect", () => {
      socket.destroy();
      resolve(true);
    });
  });

const NODE_MODULES = ["node:*", ...builtinModules];

async function bundle(runtime, source, { constants, alias, workerd }) {
  const onNode = NODES.includes(runtime);
  const hasNodeCompat = workerd?.flags?.includes("nodejs_compat");
  const { outputFiles } = await build({
    stdin: { contents: source, resolveDir: ROOT, loader: "ts" },
    bundle: true,
    write: false,
    format: "esm",
    target: "es2022",
    platform: runtime === "workerd" ? "browser" : "node",
    conditions: onNode ? [] : [runtime],
    external: ["cloudflare:*", "workerd:*", "bun", ...(hasNodeCompat ? NODE_MODULES : [])],
    logLevel: "silent",
    tsconfigRaw: {},
    // The package's `sideEffects: false` would drop an app that is imported only to start it.
    ignoreAnnotations: true,
    alias,
    nodePaths: [TOOLS],
    define: Object.fromEntries(
      Object.entries(constants).map(([name, value]) => [name, JSON.stringify(value)]),
    ),
    banner: {
      js:
        onNode || hasNodeCompat
          ? `import { createRequire as requireFrom } from "node:module"; const require = requireFrom(import.meta.url ?? "/");`
          : "",
    },
  });
  return outputFiles[0].text;
}

/**
 * Starts `source`, which sees the constants PORT and RUNTIME and imports from the project's root.
 * The process is killed after `lifetime` milliseconds if `stop` is never called.
 */
export async function start(runtime, source, options = {}) {
  const { constants, alias, workerd, command, lifetime = 180_000 } = options;
  const port = await freePort();
  const code = await bundle(runtime, source, {
    constants: { PORT: port, RUNTIME: runtime, ...constants },
    alias,
    workerd,
  });
  const dir = mkdtempSync(join(tmpdir(), "reheader-"));
  writeFileSync(join(dir, "app.mjs"), code);
  writeFileSync(join(dir, "app.capnp"), workerdConfig(port, workerd));
  const [file, ...args] =
    command?.(port) ??
    (runtime === "workerd"
      ? [bin("workerd"), "serve", "--experimental", "app.capnp"]
      : [...COMMANDS[runtime], "app.mjs"]);
  const child = spawn(file, args, {
    cwd: dir,
    env: { ...ENV, PORT: String(port) },
    detached: true,
    stdio: ["ignore", "pipe", "pipe"],
  });
  let log = "";
  const record = (text) => {
    log += text;
  };
  child.stdout.on("data", record);
  child.stderr.on("data", record);
  child.on("error", record);

  const running = () => child.pid && child.exitCode === null && child.signalCode === null;
  const timer = setTimeout(stop, lifetime).unref();
  process.once("exit", stop);
  function stop() {
    clearTimeout(timer);
    process.off("exit", stop);
    // The whole group, as an npm launcher may run the binary as its own child.
    if (running()) process.kill(-child.pid, "SIGKILL");
    rmSync(dir, { recursive: true, force: true });
  }

  for (let tries = 0; !(await accepts(port)); tries++) {
    if (tries > 600 || !running()) {
      stop();
      throw new Error(`${runtime} did not start:\n${log}`);
    }
    await sleep(25);
  }
  return { port, origin: `http://127.0.0.1:${port}`, pid: child.pid, log: () => log, stop };
}
