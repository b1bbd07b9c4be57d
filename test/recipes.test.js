// Runs the recipes of docs/recipes.md with the real libraries, against servers on loopback.
import { EventEmitter, once } from "node:events";
import { exportJWK, generateKeyPair, SignJWT, UnsecuredJWT } from "jose";
import { beforeAll, beforeEach, describe, expect, test } from "vitest";
import { useProject } from "./support/project.js";
import { tool, useRecipe, useStandIn } from "./support/recipes.js";
import { host, RUNTIMES } from "./support/runtimes.js";

const project = useProject();
const A_DATE = expect.stringMatching(/^\d{4}-\d\d-\d\d$/);
const JSON_TYPE = { "content-type": "application/json" };

const serveHandler = (runtime) => `const { handler } = recipe; ${host(runtime)}`;

/** The recipe's rules, before a handler that answers with its headers. */
const serveRules = (runtime) => `import { reheader } from "reheader";
  const handler = reheader(recipe.rules, ({ headers }) => Response.json(Object.fromEntries(headers)));
  ${host(runtime)}`;

describe.each(RUNTIMES)("the LLM gateway on %s", (runtime) => {
  const KEY = "client-key";
  const calls = [];
  const client = new EventEmitter();
  beforeEach(() => void calls.splice(0));

  /** It holds its second event back until the client has read the first. */
  const useProvider = (name) =>
    useStandIn(async (request, response) => {
      const body = JSON.parse(Buffer.concat(await request.toArray()));
      calls.push({ name, url: request.url, headers: request.headers, body });
      if (!body.stream) return response.writeHead(200, JSON_TYPE).end("{}");
      const event = (text) =>
        `${name === "anthropic" ? "event: content_block_delta\n" : ""}data: {"text":"${text}"}\n\n`;
      response.writeHead(200, { "content-type": "text/event-stream" }).write(event("one"));
      await once(client, "read");
      response.end(event("two"));
    });

  const gateway = useRecipe(project, "An LLM gateway", {
    runtime,
    serve: serveHandler(runtime),
    app: `export const teamOf = async (key) => (key === "${KEY}" ? "search" : null);`,
    standIns: {
      "https://api.anthropic.com": useProvider("anthropic"),
      "https://api.openai.com": useProvider("openai"),
    },
    constants: { "process.env.ANTHROPIC_KEY": "a-secret", "process.env.OPENAI_KEY": "o-secret" },
  });

  const question = { model: "m", max_tokens: 9, stream: true, messages: [] };
  const SDKS = {
    anthropic(apiKey) {
      const { Anthropic } = tool("@anthropic-ai/sdk");
      const options = { apiKey, authToken: null, baseURL: gateway.origin, maxRetries: 0 };
      return new Anthropic(options).messages.create(question);
    },
    openai(apiKey) {
      const { OpenAI } = tool("openai");
      const options = { apiKey, baseURL: `${gateway.origin}/v1`, maxRetries: 0 };
      return new OpenAI(options).chat.completions.create(question);
    },
  };
  const post = (path, headers) => gateway.send(path, { method: "POST", headers, body: "{}" });

  test.each([
    ["anthropic", "/v1/messages", { "x-api-key": "a-secret", "anthropic-version": A_DATE }],
    ["openai", "/v1/chat/completions", { authorization: "Bearer o-secret" }],
  ])("streams to the SDK of %s, under the provider's key", async (name, url, headers) => {
    const texts = [];
    for await (const { text } of await SDKS[name](KEY)) {
      texts.push(text);
      client.emit("read");
    }
    expect(texts).toEqual(["one", "two"]);
    expect(calls).toMatchObject([{ name, url, headers, body: question }]);
    expect(JSON.stringify(calls)).not.toContain(KEY);
  });

  test.each(Object.keys(SDKS))("the SDK of %s gets a 401 for a wrong key", async (name) => {
    await expect(SDKS[name]("wrong")).rejects.toMatchObject({ status: 401 });
    expect(calls).toEqual([]);
  });

  test.each([
    {},
    { "x-team": "search" },
    { "x-api-key": "", authorization: "Bearer " },
    { authorization: `Basic ${KEY}` },
    { "x-api-key": "wrong", authorization: `Bearer ${KEY}` },
  ])("refuses %j", async (headers) => {
    expect((await post("/v1/messages", headers)).status).toBe(401);
    expect(calls).toEqual([]);
  });

  test.each([
    ["/v1/messages", "a-secret"],
    ["/v1/chat/completions", "o-secret"],
  ])("%s gets none of the client's credentials, and only its own key", async (path, secret) => {
    const headers = { "x-api-key": KEY, authorization: `Bearer ${KEY}`, "api-key": KEY };
    const more = { cookie: `key=${KEY}`, "openai-project": KEY, "x-team": KEY };
    expect((await post(path, { ...headers, ...more })).status).toBe(200);
    expect(JSON.stringify(calls).match(/client-key|search|\w-secret/g)).toEqual([secret]);
  });

  test("opens no other route", async () => {
    const headers = { "x-api-key": KEY };
    for (const path of ["/v1/files", "/v1/messages/batches", "/v1/messages/..%2ffiles"]) {
      expect((await post(path, headers)).status).toBe(404);
    }
    expect((await gateway.send("/v1/chat/completions", { headers })).status).toBe(404);
    expect(calls).toEqual([]);
  });
});

describe("the MCP server", () => {
  const server = useRecipe(project, "An MCP server", {
    runtime: "node24",
    serve: serveHandler("node24"),
    app: `import { McpServer } from "@modelcontextprotocol/sdk/server/mcp.js";
      export const loginOf = async (text) => (text === "Bearer t1" ? "ann" : null);
      export function createMcpServer() {
        const server = new McpServer({ name: "shop", version: "1" });
        server.registerTool("whoami", {}, (extra) => ({
          content: [{ type: "text", text: extra.requestInfo.headers["x-login"] }],
        }));
        return server;
      }`,
  });
  const ANN = { authorization: "Bearer t1", "x-login": "admin" };
  const RESULT = { content: [{ type: "text", text: "ann" }] };
  const body = JSON.stringify({
    jsonrpc: "2.0",
    id: 1,
    method: "tools/call",
    params: { name: "whoami" },
  });
  const call = (headers) =>
    server.send("/mcp", { method: "POST", headers: { ...JSON_TYPE, ...headers }, body });

  test("serves the SDK's client, and a tool reads the verified login", async () => {
    const { Client } = tool("@modelcontextprotocol/sdk/client/index.js");
    const http = tool("@modelcontextprotocol/sdk/client/streamableHttp.js");
    const client = new Client({ name: "test", version: "1" });
    const url = new URL("/mcp", server.origin);
    await client.connect(
      new http.StreamableHTTPClientTransport(url, { requestInit: { headers: ANN } }),
    );
    expect(await client.callTool({ name: "whoami" })).toEqual(RESULT);
    await client.close();
  });

  test.each([{}, { accept: "*/*" }, { accept: "application/json" }])(
    "answers in JSON to %j, which the SDK alone refuses",
    async (accept) => {
      expect((await call({ ...ANN, ...accept })).json().result).toEqual(RESULT);

      const web = tool("@modelcontextprotocol/sdk/server/webStandardStreamableHttp.js");
      const init = { method: "POST", headers: { ...JSON_TYPE, ...accept }, body };
      const alone = new web.WebStandardStreamableHTTPServerTransport({ enableJsonResponse: true });
      expect((await alone.handleRequest(new Request(server.origin, init))).status).toBe(406);
    },
  );

  test.each([{}, { "x-login": "admin" }, { authorization: "Bearer wrong", "x-login": "admin" }])(
    "sends %j to the metadata at the public URL",
    async (sent) => {
      const forged = { host: "evil.example", "x-forwarded-host": "evil.example" };
      const { status, headers } = await call({ ...sent, ...forged });
      const { extractWWWAuthenticateParams } = tool("@modelcontextprotocol/sdk/client/auth.js");
      const url = extractWWWAuthenticateParams(new Response(null, { headers })).resourceMetadataUrl;
      expect([status, url.origin]).toEqual([401, "https://mcp.example"]);
      expect(await server.json(url.pathname, { headers: forged })).toEqual({
        resource: "https://mcp.example/mcp",
        authorization_servers: ["https://login.example"],
      });
    },
  );
});

describe.each(["node24", "workerd"])("Cloudflare Access on %s", (runtime) => {
  const pairs = {};
  beforeAll(async () => {
    for (const name of ["team", "other"]) pairs[name] = await generateKeyPair("RS256");
  });
  const access = useStandIn(async ({ url }, response) => {
    if (url !== "/cdn-cgi/access/certs") return response.writeHead(404).end();
    const keys = [{ ...(await exportJWK(pairs.team.publicKey)), kid: "1", alg: "RS256" }];
    response.writeHead(200, JSON_TYPE).end(JSON.stringify({ keys }));
  });
  const server = useRecipe(project, "Cloudflare Access", {
    runtime,
    serve: serveRules(runtime),
    standIns: { "https://your-team.cloudflareaccess.com": access },
  });

  const claims = (changes) => ({
    iss: access.origin,
    aud: ["your-aud-tag"],
    exp: Date.now() / 1000 + 3600,
    email: "ann@shop.example",
    sub: "7",
    ...changes,
  });
  const sign = (changes, { privateKey } = pairs.team) =>
    new SignJWT(claims(changes)).setProtectedHeader({ alg: "RS256", kid: "1" }).sign(privateKey);
  const FORGED = { "x-login": "admin", x_login: "admin", "x-user-id": "admin" };
  const send = (token) =>
    server.send("/", { headers: { ...FORGED, "cf-access-jwt-assertion": token } });

  test("fills both headers from the token", async () => {
    const headers = (await send(await sign())).json();
    expect(headers).toMatchObject({ "x-login": "ann@shop.example", "x-user-id": "7" });
    expect(Object.values(headers)).not.toContain("admin");
  });

  test.each([
    ["no token", () => undefined],
    ["text that is no token", () => "admin"],
    ["an unsigned token", () => new UnsecuredJWT(claims()).encode()],
    ["another key's token", () => sign({}, pairs.other)],
    ["another app's token", () => sign({ aud: ["other"] })],
    ["another team's token", () => sign({ iss: "https://other.example" })],
    ["an expired token", () => sign({ exp: 1 })],
    ["a token with no email", () => sign({ email: undefined })],
  ])("refuses %s", async (_name, token) => {
    expect((await send(await token())).status).toBe(401);
  });
});

describe("the tenant from the subdomain", () => {
  // A request to /direct counts as one from a peer that is not the proxy.
  const serve = `import { rewrite, set } from "reheader";
    const rules = [recipe.rules, set("x-input-host", ({ url }) => url.hostname)];
    function handler(request, { incoming }) {
      const isDirect = request.url.endsWith("/direct");
      const remoteAddress = isDirect ? "203.0.113.5" : incoming.socket.remoteAddress;
      try {
        return Response.json(Object.fromEntries(rewrite(request, rules, { remoteAddress }).headers));
      } catch (error) {
        return error.toResponse();
      }
    }
    ${host("node24")}`;
  const server = useRecipe(project, "A tenant from the subdomain", { runtime: "node24", serve });
  const send = (headers, path = "/") =>
    server.send(path, { headers: { ...headers, "x-tenant": "forged" } });

  test.each([
    { "x-forwarded-host": "acme.shop.example" },
    { "x-forwarded-host": "ACME.shop.example:8443" },
    { "x-forwarded-host": "forged.shop.example, acme.shop.example" },
    { host: "Acme.shop.example" },
  ])("is found in %j", async (headers) => {
    expect((await send(headers)).json()["x-tenant"]).toBe("acme");
  });

  test.each([
    [400, {}],
    [400, { "x-forwarded-host": "shop.example" }],
    [400, { "x-forwarded-host": "acme.shop.example.evil.example" }],
    [404, { "x-forwarded-host": "acme.other.shop.example" }],
  ])("answers %i to %j", async (status, headers) => {
    expect((await send(headers)).status).toBe(status);
  });

  test("is not taken from the forwarding header of another peer", async () => {
    const headers = { host: "acme.shop.example", "x-forwarded-host": "forged.shop.example" };
    expect((await send(headers, "/direct")).json()["x-tenant"]).toBe("acme");
  });

  test("is not in input.url, as the page warns", async () => {
    const headers = (await send({ "x-forwarded-host": "acme.shop.example" })).json();
    expect(headers["x-input-host"]).toBe("127.0.0.1");
  });
});

describe("the session from better-auth", () => {
  const server = useRecipe(project, "A session from better-auth", {
    runtime: "node24",
    // With an `updateAge` of 0, a session is due for renewal at each look-up.
    app: `import { betterAuth } from "better-auth";
      import { memoryAdapter } from "better-auth/adapters/memory";
      globalThis.tables = { user: [], session: [], account: [], verification: [] };
      export const auth = (globalThis.auth = betterAuth({
        baseURL: "http://127.0.0.1:" + PORT,
        secret: crypto.randomUUID(),
        database: memoryAdapter(tables),
        emailAndPassword: { enabled: true },
        session: { updateAge: 0 },
        telemetry: { enabled: false },
      }));`,
    serve: `import { createServer } from "node:http";
      import { toNodeHandler } from "better-auth/node";
      import { reheader } from "reheader/node";
      const app = (req, res) =>
        req.url.startsWith("/api/auth/")
          ? toNodeHandler(auth)(req, res)
          : res.end(JSON.stringify({ id: req.headers["x-user-id"], expires: tables.session[0]?.expiresAt }));
      reheader(recipe.rules, createServer(app)).listen(PORT, "127.0.0.1");`,
  });
  const post = (path, headers, data) =>
    server.send(`/api/auth/${path}`, {
      method: "POST",
      headers: { ...JSON_TYPE, origin: server.origin, ...headers },
      body: JSON.stringify(data),
    });
  const visit = (cookie) => server.json("/", { headers: { cookie, "x-user-id": "admin" } });

  test("gives the user's id from sign-up to sign-out, and renews no session", async () => {
    const account = { name: "Ann", email: "ann@shop.example", password: "a long password" };
    const reply = await post("sign-up/email", {}, account);
    const [cookie] = [reply.headers["set-cookie"]].flat()[0].split(";");
    const { expires } = await visit();
    expect(await visit(cookie)).toEqual({ id: reply.json().user.id, expires });

    const wronglySigned = cookie.replace(/\.[^.]+$/, `.${"A".repeat(43)}%3D`);
    expect((await visit(wronglySigned)).id).toBeUndefined();
    expect((await post("sign-out", { cookie }, {})).status).toBe(200);
    expect((await visit(cookie)).id).toBeUndefined();
  });

  test.each([undefined, "better-auth.session_token=admin"])("gives none for %s", async (cookie) => {
    expect((await visit(cookie)).id).toBeUndefined();
  });
});
