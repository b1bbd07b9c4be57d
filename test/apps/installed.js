// Run in a folder that has only the installed package. Mixes the ESM and CJS builds every way.
import assert from "node:assert/strict";
import { createRequire } from "node:module";

const loaders = [(name) => import(name), createRequire(import.meta.url)];

for (const loadRules of loaders) {
  for (const loadAdapter of loaders) {
    const { alias, required, originalRequest, HeaderError } = await loadRules("reheader");
    for (const name of ["hono", "bun", "deno", "node", "next", "sveltekit", "astro", "elysia"])
      assert.ok((await loadAdapter(`reheader/${name}`)).reheader);
    assert.ok((await loadAdapter("reheader/forward")).forward);

    const { reheader } = await loadAdapter("reheader/workers");
    const errors = [];
    const worker = reheader(
      [alias("a", "b"), required("a")],
      { fetch: (request) => request },
      { onReject: (error) => void errors.push(error) },
    );
    const input = new Request("https://api.example/", { headers: { b: "1" } });
    const output = worker.fetch(input);
    assert.equal(output.headers.get("a"), "1");
    assert.equal(originalRequest(output), input);
    assert.equal(worker.fetch(new Request(input.url)).status, 400);
    assert.ok(errors[0] instanceof HeaderError);
  }
}
console.log("passed");
