import { join } from "node:path";
import ts from "typescript";
import { ROOT } from "./runtimes.js";

/** What a user of each runtime has installed, and nothing of the others. */
const SETUPS = {
  none: { lib: ["es2022", "dom", "dom.iterable"], types: [], skipLibCheck: false },
  node: { lib: ["es2022"], types: ["node"] },
  dom: { lib: ["es2022", "dom", "dom.iterable"], types: ["node"] },
  bun: { lib: ["esnext"], types: ["bun"] },
  deno: { lib: ["esnext", "dom", "dom.iterable"], types: ["deno"] },
  workers: { lib: ["es2022"], types: ["@cloudflare/workers-types"] },
};

/** Compiles files against the built package. `virtual` maps more file names to their text. */
export function typeErrors(setup, files, { virtual = {}, ...overrides } = {}) {
  const { options } = ts.convertCompilerOptionsFromJson(
    {
      target: "es2022",
      module: "nodenext",
      strict: true,
      noEmit: true,
      skipLibCheck: true,
      allowImportingTsExtensions: true,
      moduleDetection: "force",
      ...SETUPS[setup],
      ...overrides,
    },
    ROOT,
  );
  const texts = new Map(Object.entries(virtual).map(([name, text]) => [join(ROOT, name), text]));
  const host = ts.createCompilerHost(options);
  host.getCurrentDirectory = () => ROOT;
  host.readFile = (name) => texts.get(name) ?? ts.sys.readFile(name);
  const names = [...files.map((file) => join(ROOT, file)), ...texts.keys()];
  return ts.formatDiagnostics(
    ts.getPreEmitDiagnostics(ts.createProgram(names, options, host)),
    host,
  );
}
