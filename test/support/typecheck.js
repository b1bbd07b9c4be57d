import { join } from "node:path";
import latest from "typescript";

/** What a user of each runtime has installed, and nothing of the others. */
const SETUPS = {
  none: { lib: ["es2022", "dom", "dom.iterable"], types: [], skipLibCheck: false },
  node: { lib: ["es2022"], types: ["node"] },
  dom: { lib: ["es2022", "dom", "dom.iterable"], types: ["node"] },
  bun: { lib: ["esnext"], types: ["bun"] },
  deno: { lib: ["esnext", "dom", "dom.iterable"], types: ["deno"] },
  workers: { lib: ["es2022"], types: ["@cloudflare/workers-types"] },
};

/** Compiles files of a project, and their declarations. `virtual` maps more file names to their text. */
export function compile(project, setup, files, { ts = latest, virtual = {}, ...overrides } = {}) {
  const { options } = ts.convertCompilerOptionsFromJson(
    {
      target: "es2022",
      module: "nodenext",
      strict: true,
      noEmit: true,
      declaration: true,
      preserveSymlinks: true,
      skipLibCheck: true,
      allowImportingTsExtensions: true,
      moduleDetection: "force",
      ...SETUPS[setup],
      ...overrides,
    },
    project,
  );
  const texts = new Map(Object.entries(virtual).map(([name, text]) => [join(project, name), text]));
  const host = ts.createCompilerHost(options);
  host.getCurrentDirectory = () => project;
  host.readFile = (name) => texts.get(name) ?? ts.sys.readFile(name);
  const names = [...files.map((file) => join(project, file)), ...texts.keys()];
  const program = ts.createProgram(names, options, host);
  return { program, errors: ts.formatDiagnostics(ts.getPreEmitDiagnostics(program), host) };
}

export const typeErrors = (...args) => compile(...args).errors;
