// Calls and values that many stacks share.
import { createHash, createHmac } from "node:crypto";
import { honoView } from "./views.js";

export const SECRET = "a key for these tests that is long enough";
const CLAIMS = ['{"alg":"HS256","typ":"JWT"}', '{"sub":"ann"}']
  .map((part) => Buffer.from(part).toString("base64url"))
  .join(".");
export const TOKEN = `Bearer ${CLAIMS}.${createHmac("sha256", SECRET).update(CLAIMS).digest("base64url")}`;
export const PUBLIC = `${import.meta.dirname}/../public`;
/** More than a socket holds in its buffer while a rule waits. */
export const LARGE = "0123456789".repeat(20_000);
export const SCHEMA = "type Query { me: String }";

export const digest = (bytes) => createHash("sha1").update(bytes).digest("hex");

export const post = (value, headers) => ({
  method: "POST",
  headers: { "Content-Type": "application/json", ...headers },
  body: JSON.stringify(value),
});

export const UPLOAD = {
  method: "POST",
  headers: { "Content-Type": "multipart/form-data; boundary=edge" },
  body: [
    "--edge",
    'Content-Disposition: form-data; name="file"; filename="a.txt"',
    "Content-Type: text/plain",
    "",
    LARGE,
    "--edge--\r\n",
  ].join("\r\n"),
};

/** Makes these calls in turn. Each is a path, or a path and its options. */
export const calls =
  (...list) =>
  async (ask) => {
    for (const call of list) await ask(...[call].flat());
  };

/** The parts of a stack that are the same on each framework. */
export const SESSION = { visit: calls("/", "/"), shows: ['"visits":2'] };
export const BEARER = {
  visit: calls(["/", { token: TOKEN }], "/"),
  shows: ['"sub":"ann"', '"status":401'],
};
export const GZIP = {
  visit: calls(["/", { headers: { "Accept-Encoding": "gzip" } }]),
  shows: ['"content-encoding":"gzip"', "hello ann"],
};
export const FILE = { visit: calls(["/", UPLOAD]), shows: [digest(LARGE)] };
export const LIMIT = { visit: calls("/", "/"), shows: ['"limited":"ann"', '"status":429'] };
export const QUERY = {
  visit: calls(["/graphql", post({ query: "{ me }" })]),
  shows: ['{"data":{"me":"ann"}}'],
};
export const STATIC = {
  visit: calls("/note.txt", ["/note.txt", { headers: { Range: "bytes=2-7" } }], "/"),
  shows: ["A static file.", '"status":206'],
};
export const TOOL = {
  visit: calls([
    "/mcp",
    post(
      { jsonrpc: "2.0", id: 1, method: "tools/call", params: { name: "me", arguments: {} } },
      { Accept: "application/json, text/event-stream" },
    ),
  ]),
  shows: ['"text":"tool for ann"'],
};
export const SOCKET = {
  visit: calls(["/ws?room=1", { says: ["hi"] }]),
  shows: ["hi from ann"],
  random: [/[\w+/]{22}==|[\w+/]{27}=/],
};
export const PROXY = {
  visit: calls(["/?page=2", post(LARGE)], ["/ws?room=1", { says: ["hi"] }]),
  shows: ["upstream got 200002 bytes", "upstream got hi"],
  random: [...SOCKET.random, /127\.0\.0\.1:\d+/],
};

/** Gives the key of a rate limit, and records it. */
export function limited(see, login) {
  see({ limited: login });
  return login;
}

/** Counts a visit in a session, and records the count. */
export function count(see, session) {
  session.visits = (session.visits ?? 0) + 1;
  see({ visits: session.visits });
}

/** A destination for pino, which records each line without the parts that vary by nature. */
export const logTo = (see) => ({
  write(line) {
    const { time: _time, responseTime: _took, ...entry } = JSON.parse(line);
    see(JSON.parse(JSON.stringify(entry, (key, value) => (key === "remotePort" ? 0 : value))));
  },
});

/** The events for Hono's `upgradeWebSocket` that answer `SOCKET`. */
export const honoEcho = (see) => (ctx) => {
  see(honoView(ctx));
  return { onMessage: ({ data }, to) => to.send(`${data} from ${ctx.req.header("x-login")}`) };
};

/** The result of the MCP tool that answers `TOOL`. */
export const toolFor = (login) => ({ content: [{ type: "text", text: `tool for ${login}` }] });

export const TRACE = "0af7651916cd43dd8448eb211c80319c";
export const PARENT = "b7ad6b7169203331";

/** What differs where `publicUrl` cannot trust the proxy, because the peer's address is unknown. */
export const UNTRUSTED = [
  ["http://inner.example:8080", "https://shop.example"],
  ["inner.example:8080", "shop.example"],
];
