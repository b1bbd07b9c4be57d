import { Agent, interceptors } from "undici";
import { describe, expect, test } from "vitest";
import { host, RUNTIMES } from "./support/runtimes.js";
import { useServer } from "./support/server.js";

const APP = `import { alias, reheader } from "reheader";
  let calls = 0;
  const headers = { vary: "customer-key", "cache-control": "public, max-age=60" };
  const account = (request) => new Response(request.headers.get("customer-key") + " " + ++calls, { headers });
  const rules = [alias("customer-key", "custmer-key")];
  const [on, off] = [reheader(rules, account), reheader(rules, account, { vary: false })];
  const handler = (request) => (request.url.endsWith("/on") ? on : off)(request);`;

describe.each(RUNTIMES)("a shared cache in front of %s", (runtime) => {
  const server = useServer(runtime, APP + host(runtime));

  async function visits(path) {
    const dispatcher = new Agent().compose(interceptors.cache({ type: "shared" }));
    const texts = [];
    for (const key of ["a", "b", "a", "b"]) {
      texts.push((await server.send(path, { dispatcher, headers: { "custmer-key": key } })).text);
    }
    await dispatcher.close();
    return texts;
  }

  test("keeps customers of the legacy name apart, and mixes them up with vary: false", async () => {
    expect(await visits("/on")).toEqual(["a 1", "b 2", "a 1", "b 2"]);
    expect(await visits("/off")).toEqual(["a 3", "a 3", "a 3", "a 3"]);
  });
});
