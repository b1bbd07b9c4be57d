// Runs the cases in test/node inside each runtime that has `node:http`.
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { clientOf } from "./support/client.js";
import { bin, start, TOOLS } from "./support/runtimes.js";
import { useServer } from "./support/server.js";

/** Every app is bundled as for Node, whichever program then runs it. */
const using = (...command) => ({ command: () => [...command, "app.mjs"] });
const node = (folder) => using(join(TOOLS, folder, "bin/node"));
const deno = (file) =>
  using(
    file,
    "run",
    "--allow-net=127.0.0.1",
    "-ERS",
    "--unstable-node-globals",
    "--unstable-bare-node-builtins",
  );
const NODES = {
  "Node 20": node("node20"),
  "Node 22": node("node22"),
  "Node 24": node("node24"),
  "Node 26": node("node26"),
};
const IMITATIONS = {
  "Bun 1.2": using(join(TOOLS, "bun12/bin/bun.exe")),
  "Bun 1.3": using(join(TOOLS, "bun13/bin/bun.exe")),
  Bun: using(bin("bun")),
  "Deno 2.2": deno(join(TOOLS, "deno22/deno")),
  "Deno 2.5": deno(join(TOOLS, "deno25/deno")),
  Deno: deno(bin("deno")),
};

/** Each file of cases, and where it runs. */
const FILES = {
  server: { ...NODES, "Node 20.0.0": node("node20-first") },
  neighbours: NODES,
  scheme: NODES,
  responses: NODES,
  frameworks: { "Node 24": NODES["Node 24"] },
  addresses: NODES,
  unparsed: NODES,
  imitations: { ...NODES, ...IMITATIONS },
};

const sourceOf = (file) => `import { createServer } from "node:http";
  import { runner } from "./test/node/kit.js"; import { cases } from "./test/node/${file}.js";
  globalThis.TOOLS = ${JSON.stringify(TOOLS)};
  createServer(runner(cases)).listen(PORT, "127.0.0.1");`;

/** The cases import packages that only a bundle finds, so a server lists them. */
async function namesIn(file) {
  const server = clientOf(await start("node24", sourceOf(file)));
  return server.json("/").finally(server.stop);
}

for (const [file, runtimes] of Object.entries(FILES)) {
  const names = await namesIn(file);
  describe.each(Object.keys(runtimes))(`${file} on %s`, (label) => {
    const server = useServer("node24", sourceOf(file), runtimes[label]);
    test.each(names)("%s", async (name) => {
      expect((await server.send("/", { headers: { case: name } })).text).toBe("passed");
    });
  });
}
