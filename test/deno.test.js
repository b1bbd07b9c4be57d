import { once } from "node:events";
import { describe, expect, test } from "vitest";
import { UPGRADE } from "./support/client.js";
import { adapterContract, legacy } from "./support/contract.js";
import { bin, COMMANDS, hosted } from "./support/runtimes.js";
import { useServer } from "./support/server.js";
import { useUpstream } from "./support/upstream.js";

const APP = "test/apps/deno.js";
const upstream = useUpstream();
const denoServe = (port) => [
  bin("deno"),
  "serve",
  "--allow-net=127.0.0.1",
  "--host=127.0.0.1",
  `--port=${port}`,
  "app.mjs",
];

describe.each([
  ["Deno.serve", hosted("deno", APP)],
  ["Deno.serve with options", `import { options } from "./${APP}"; Deno.serve(options);`],
  ["deno serve", `export { app as default } from "./${APP}";`, denoServe],
])("%s", (_name, source, command) => {
  const server = useServer("deno", source, { command });
  adapterContract(server, "deno", { upstream });

  test("passes info on", async () => {
    expect((await server.json("/")).peer).toBe("127.0.0.1");
  });

  test.each(["/ws", "/ws?async&gsid=g", "/original"])("upgrades %s", async (path) => {
    expect(await server.echo(path, legacy)).toBe("ping k1");
  });

  test("passes the options of an upgrade on", async () => {
    const headers = { ...UPGRADE, "sec-websocket-protocol": "a, b" };
    const [response, socket] = await once(server.open("/protocol", { headers }).end(), "upgrade");
    socket.destroy();
    expect(response.headers["sec-websocket-protocol"]).toBe("b");
  });

  test("the global upgrade on a copy is an error that names the way out", async () => {
    expect((await server.raw("/global", { headers: UPGRADE })).status).toBe(500);
    await expect
      .poll(server.log)
      .toMatch(/TypeError: .*upgradeWebSocket.*reheader\/deno.*wrapUpgrade/);
    expect((await server.send("/")).status).toBe(200);
  });
});

describe.each([
  [[], 1],
  [["--unstable-no-legacy-abort"], 0],
])("with the flags %j", (flags, warnings) => {
  const command = () => [...COMMANDS.deno, ...flags, "app.mjs"];
  const server = useServer("deno", hosted("deno", APP), { command });

  test(`Deno warns of its legacy abort ${warnings} times`, async () => {
    for (const path of ["/", "/", "/?fail"]) await server.send(path);
    await expect.poll(server.log).toContain("a rule failed");
    expect(server.log().match(/legacy behavior/g) ?? []).toHaveLength(warnings);
  });
});
