// Runs the gateway guide's servers as they are printed, with only their addresses changed.
import { once } from "node:events";
import { createServer } from "node:http";
import { createRequire } from "node:module";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { UPGRADE } from "./support/client.js";
import { NODES, TOOLS } from "./support/runtimes.js";
import { SAMPLES } from "./support/samples.js";
import { useServer } from "./support/server.js";

const { WebSocket, WebSocketServer } = createRequire(`${TOOLS}/`)("ws");
const ANN = { cookie: "sid=s1", "x-login": "admin" };

const service = createServer(async (request, response) => {
  response.end(`${request.headers["x-login"]} ${Buffer.concat(await request.toArray())}`);
});
const sockets = new WebSocketServer({ server: service });
sockets.on("connection", (socket, { url, headers }) => {
  socket.send(`${headers["x-login"]} at ${url}`);
  socket.on("message", (data, binary) => socket.send(data, { binary }));
});
beforeAll(() => once(service.listen(0, "127.0.0.1"), "listening"));
afterAll(() => {
  for (const socket of sockets.clients) socket.terminate();
  service.close().closeAllConnections();
});

/** Serves the guide's one sample that has this text. */
function useSample(runtime, text) {
  const found = SAMPLES.filter(([name, code]) => name.includes("gateway") && code.includes(text));
  expect(found).toHaveLength(1);
  const source = found[0][1]
    .replace(/\b3000\b/, "PORT")
    .replace(/"http:\/\/\w+\.internal/g, '"http://" + SERVICE + "')
    .replace(/`ws:\/\/\w+\.internal/, '"ws://" + SERVICE + `');
  return useServer(runtime, source, () => ({
    constants: { SERVICE: `127.0.0.1:${service.address().port}` },
  }));
}

describe.each(NODES)("the first program on %s", (runtime) => {
  const gateway = useSample(runtime, "remoteAddress: string");

  test("the service gets the login and the address, and no token", async () => {
    const arrived = once(service, "request");
    const headers = { authorization: "Bearer t1", "x-login": "admin", "x-forwarded-for": "a" };
    const { text } = await gateway.send("/api/orders", { method: "POST", headers, body: "hello" });
    const [{ url, headers: seen }] = await arrived;
    expect([text, url, seen["x-forwarded-for"], seen.authorization]).toEqual([
      "ann hello",
      "/v1/orders",
      "127.0.0.1",
      undefined,
    ]);
  });

  test("a forged login is refused", async () => {
    expect((await gateway.send("/api", { headers: { "x-login": "admin" } })).status).toBe(401);
  });
});

describe.each([
  ...NODES.map((runtime) => [runtime, "proxy.upgrade"]),
  ["bun", "Bun.serve"],
  ["deno", "Deno.serve"],
])("WebSockets on %s", (runtime, text) => {
  const gateway = useSample(runtime, text);

  async function open() {
    const arrived = once(sockets, "connection");
    const client = new WebSocket(`ws://127.0.0.1:${gateway.port}/room?a=1`, { headers: ANN });
    const messages = [];
    client.on("message", (data, binary) => messages.push(binary ? [...data] : String(data)));
    await once(client, "open");
    client.send("ping");
    client.send(Buffer.from([0, 255]));
    await expect.poll(() => messages).toEqual(["ann at /room?a=1", "ping", [0, 255]]);
    return [client, (await arrived)[0]];
  }

  test.each(["client", "service"])(
    "the service gets the login, and the %s can close",
    async (side) => {
      const [client, inner] = await open();
      const [closing, other] = side === "client" ? [client, inner] : [inner, client];
      closing.close();
      await expect.poll(() => other.readyState, { timeout: 5000 }).toBe(WebSocket.CLOSED);
    },
  );

  test("an upgrade without a session is refused", async () => {
    const headers = { ...UPGRADE, "x-login": "admin" };
    expect((await gateway.raw("/room", { headers })).status).toBe(401);
  });

  test("an ordinary request gets there too", async () => {
    expect((await gateway.send("/", { headers: ANN })).text).toBe("ann ");
  });
});

describe.each(NODES)("Express on %s", (runtime) => {
  const gateway = useSample(runtime, "express.json()");

  test("a parsed POST arrives with the login", async () => {
    const headers = { ...ANN, "content-type": "application/json" };
    const { text } = await gateway.send("/", { method: "POST", headers, body: '{ "a": "é" }' });
    expect(text).toBe('ann {"a":"é"}');
  });
});
