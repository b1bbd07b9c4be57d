// Installs an example outside the repository, as a user would have it, and serves it on loopback.
import { createHash } from "node:crypto";
import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { afterAll, beforeAll, inject } from "vitest";
import { clientOf } from "../../support/client.js";
import { run } from "../../support/run.js";
import { bin, COMMANDS, ROOT, start } from "../../support/runtimes.js";
import { GUIDE } from "./guide.js";

/** Vitest's own variables would put a framework into test mode. */
const UNSET = ["NODE_ENV", "TEST", "VITEST", "MODE", "DEV", "PROD", "SSR", "BASE_URL"];
const SET = {
  ASTRO_TELEMETRY_DISABLED: "1",
  CLERK_TELEMETRY_DISABLED: "1",
  NEXT_PUBLIC_CLERK_TELEMETRY_DISABLED: "1",
  NEXT_TELEMETRY_DISABLED: "1",
  NUXT_TELEMETRY_DISABLED: "1",
  HOST: "127.0.0.1",
  NODE_OPTIONS: "--dns-result-order=ipv4first",
};

/**
 * The app in examples/frameworks/`name`, with `overrides` in the place of the versions in its lock
 * file. Its packages are kept from one run to the next.
 */
export function useApp(name, overrides = []) {
  const example = join(ROOT, "examples/frameworks", name);
  const lock = readFileSync(join(example, "package-lock.json"), "utf8");
  const key = createHash("sha256").update([ROOT, lock, overrides].join()).digest("hex");
  const dir = join(tmpdir(), `reheader-${name}-${key.slice(0, 12)}`);
  const path = [dirname(COMMANDS.node24[0]), join(dir, "node_modules/.bin"), process.env.PATH];

  /** A command that runs in the app's folder, on Node 24. It may start with `NAME=value`. */
  const inApp = (command) => [
    "env",
    `--chdir=${dir}`,
    ...UNSET.map((variable) => `--unset=${variable}`),
    ...Object.entries({ ...SET, PATH: path.join(delimiter) }).map((pair) => pair.join("=")),
    ...command.map((word) => (word === "bun" ? bin(word) : word)),
  ];

  const app = {
    name,
    dir,
    run: (command) => run(inApp(command), { timeout: 500_000 }),
    /** Starts again from the example, and lays folders of test/frameworks/probes over it. */
    lay(...probes) {
      mkdirSync(dir, { recursive: true });
      for (const file of readdirSync(dir)) {
        if (file !== "node_modules") rmSync(join(dir, file), { recursive: true });
      }
      cpSync(example, dir, { recursive: true, filter: (file) => !file.endsWith("node_modules") });
      for (const probe of probes) {
        const [from, to = ""] = [probe].flat();
        cpSync(join(ROOT, "test/frameworks/probes", from), join(dir, to), { recursive: true });
        if (from === "shared") writeFileSync(join(dir, to, "guide.js"), GUIDE);
      }
    },
    /** Serves the app for the tests of one block. `command` gets the port. */
    useServer(prepare, command) {
      const server = clientOf({});
      beforeAll(async () => {
        await prepare();
        const options = { command: (port) => inApp(command(port)), lifetime: 600_000 };
        Object.assign(server, await start("node24", "", options));
      });
      afterAll(() => server.stop?.());
      return server;
    },
  };

  beforeAll(async () => {
    app.lay();
    const tarball = inject("tarball");
    const installed = join(dir, "node_modules/.installed");
    if (!existsSync(installed)) {
      const flags = ["--no-audit", "--no-fund", "--prefer-offline"];
      await app.run(["npm", "install", ...flags, tarball, ...overrides]);
      writeFileSync(installed, "");
    }
    // Packages from an earlier run hold an earlier build.
    const own = join(dir, "node_modules/reheader");
    rmSync(own, { recursive: true });
    mkdirSync(own);
    await app.run(["tar", "-xzf", tarball, "-C", own, "--strip-components=1"]);
  });
  return app;
}
