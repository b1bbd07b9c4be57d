import node from "@astrojs/node";
import { defineConfig } from "astro/config";

export default defineConfig({
  output: "server",
  adapter: node({ mode: "standalone" }),
  // Astro and its adapter depend on different versions of this package.
  vite: { resolve: { noExternal: ["@astrojs/internal-helpers"] } },
});
