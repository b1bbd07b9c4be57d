import { defineConfig } from "tsup";

export default defineConfig({
  entry: {
    index: "src/index.ts",
    hono: "src/adapters/hono/index.ts",
    bun: "src/adapters/bun/index.ts",
    deno: "src/adapters/deno/index.ts",
    workers: "src/adapters/workers/index.ts",
    forward: "src/outgoing/forward.ts",
  },
  format: ["esm", "cjs"],
  target: "es2022",
  platform: "neutral",
  // In both formats, so that the entries share one core.
  splitting: true,
  dts: true,
  clean: true,
  plugins: [
    {
      // Bundlers warn about a bare import in a package with `sideEffects: false`.
      name: "drop-bare-chunk-imports",
      renderChunk: (code) => ({ code: code.replace(/^import "\.\/chunk-\w+\.js";\n/gm, "") }),
    },
  ],
});
