import { defineConfig } from "vitest/config";

export default defineConfig({
  test: { include: ["test/stacks/*.test.js"], testTimeout: 20_000, maxConcurrency: 3 },
});
