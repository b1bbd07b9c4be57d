// Declares `import.meta.prerender`, as the tsconfig that Nuxt generates does.
import "nitropack/types";
