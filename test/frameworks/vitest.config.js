import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/frameworks/*.test.js"],
    globalSetup: "test/frameworks/support/pack.js",
    // Each file installs and builds an app, which takes every core.
    fileParallelism: false,
    testTimeout: 120_000,
    hookTimeout: 600_000,
  },
});
