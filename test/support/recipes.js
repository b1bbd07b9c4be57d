// Serves a recipe of docs/recipes.md as the page prints it, from a user's project.
import { once } from "node:events";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { createRequire } from "node:module";
import { join } from "node:path";
import { afterAll, beforeAll } from "vitest";
import { ROOT, TOOLS } from "./runtimes.js";
import { useServer } from "./server.js";

const page = readFileSync(join(ROOT, "docs/recipes.md"), "utf8");

/** Loads a package of test/tools. */
export const tool = createRequire(join(TOOLS, "/"));

/** A server on loopback that stands in for one that a recipe calls. */
export function useStandIn(listener) {
  const standIn = {};
  const server = createServer(listener);
  beforeAll(async () => {
    await once(server.listen(0, "127.0.0.1"), "listening");
    standIn.origin = `http://127.0.0.1:${server.address().port}`;
  });
  afterAll(() => void server.close().closeAllConnections());
  return standIn;
}

/**
 * The code under a heading, with `app` as its `./app.js`. `standIns` has a server for each origin
 * that it calls. `serve` is source that starts a server with the recipe's exports, as `recipe`.
 */
export function useRecipe(
  project,
  heading,
  { runtime, serve, app = "", standIns = {}, constants },
) {
  const folder = join(project, heading.replaceAll(" ", "-"));
  const file = join(folder, "recipe.js");
  const source = `import * as recipe from ${JSON.stringify(file)}; ${serve}`;
  return useServer(runtime, source, () => {
    let [, code] = new RegExp(`^## ${heading}$.*?^\`\`\`js\\n(.*?)^\`\`\``, "ms").exec(page);
    for (const [real, { origin }] of Object.entries(standIns)) code = code.replaceAll(real, origin);
    const outside = /https:\/\/(?![\w.]+\.example")[^"]*/.exec(code);
    if (outside) throw new Error(`The recipe would call ${outside[0]}.`);
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, "app.js"), app);
    writeFileSync(file, code);
    return { constants };
  });
}
