import { clientOf } from "../test/support/client.js";
import { start } from "../test/support/runtimes.js";

/** Runs `use` while `source` is served on loopback. */
export async function serving(runtime, source, use, options) {
  const server = clientOf(await start(runtime, source, { lifetime: 600_000, ...options }));
  try {
    return await use(server);
  } finally {
    server.stop();
  }
}

/** Those of `all` that the command line names, or all of them. */
export function chosen(all, others = []) {
  const words = process.argv.slice(2);
  const known = [...all, ...others];
  const unknown = words.find((word) => !known.includes(word));
  if (unknown) throw new Error(`"${unknown}" is not one of ${known.join(", ")}`);
  const named = all.filter((item) => words.includes(item));
  return named.length > 0 ? named : all;
}

/** The entry of the adapter that is made for a runtime. */
export const adapterOf = (runtime) =>
  ({ bun: "reheader/bun", deno: "reheader/deno", workerd: "reheader/workers" })[runtime] ??
  "reheader";

/** Source that defines `wrap(rules, handler)` with that adapter. */
export const wrapper = (runtime) => `import { reheader } from "${adapterOf(runtime)}";
  const wrap = ${runtime === "workerd" ? "(rules, fetch) => reheader(rules, { fetch }).fetch" : "reheader"};`;
