import { once } from "node:events";
import { describe, expect, test } from "vitest";
import { UPGRADE } from "./support/client.js";
import { adapterContract, legacy } from "./support/contract.js";
import { COMMANDS, hosted, releasesOf } from "./support/runtimes.js";
import { useServer } from "./support/server.js";
import { useUpstream } from "./support/upstream.js";

const APP = "test/apps/deno.js";
const upstream = useUpstream();
const denoServe = (file) => (port) => [
  file,
  "serve",
  "--allow-net=127.0.0.1",
  "--host=127.0.0.1",
  `--port=${port}`,
  "app.mjs",
];

describe.each(
  releasesOf("deno").flatMap(({ name, file, options }) => [
    ["Deno.serve", name, hosted("deno", APP), options],
    [
      "Deno.serve with options",
      name,
      `import { options } from "./${APP}"; Deno.serve(options);`,
      options,
    ],
    [
      "deno serve",
      name,
      `export { app as default } from "./${APP}";`,
      { command: denoServe(file) },
    ],
  ]),
)("%s on %s", (_name, version, source, options) => {
  const server = useServer("deno", source, options);
  adapterContract(server, "deno", { upstream, version });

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

describe.each(
  releasesOf("deno").flatMap(({ name, options }) =>
    ["itself", "a wrapper", "another copy", "both copies"].map((way) => [way, name, options]),
  ),
)("with upgradeWebSocket as the global, through %s, on %s", (way, _version, options) => {
  const server = useServer("deno", hosted("deno", "test/apps/deno-global.js"), {
    ...options,
    constants: { WAY: way },
  });

  test.each(["/global", "/ours", "/other", "/hono/plain", "/hono/wrapped"])(
    "upgrades %s",
    async (path) => {
      expect(await server.echo(path, legacy)).toBe("ping k1");
    },
  );

  test.each(["/global", "/ours"])("upgrades %s where no rules have run", async (path) => {
    expect(await server.echo(`${path}?bare`, { "customer-key": "own" })).toBe("ping own");
  });

  test("passes the options on", async () => {
    expect(await server.subprotocol("/global?protocol=b", "a, b")).toBe("b");
  });

  test("a request that is no upgrade gets Deno's own error", async () => {
    expect((await server.send("/global")).status).toBe(500);
    await expect.poll(server.log).toMatch(/TypeError: Invalid Header/);
  });
});

describe("with a global that was wrapped after the import", () => {
  const server = useServer(
    "deno",
    `const native = Deno.upgradeWebSocket;
    Deno.upgradeWebSocket = (request) => native(request, { protocol: "b" });
    ${hosted("deno", APP)}`,
  );

  test("upgradeWebSocket calls the wrapper", async () => {
    expect(await server.subprotocol("/ws", "a, b")).toBe("b");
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
