// The client's side of a connection, with HTTP on one kept-alive socket and WebSockets, and an upstream.
import { once } from "node:events";
import http from "node:http";
import https from "node:https";
import { gunzipSync } from "node:zlib";
import { WebSocket, WebSocketServer } from "ws";
import { viewOf } from "./views.js";

async function read(response) {
  const { statusCode: status, headers } = response;
  const bytes = Buffer.concat(await response.toArray());
  const isPacked = headers["content-encoding"] === "gzip";
  return { status, headers, body: `${isPacked ? gunzipSync(bytes) : bytes}` };
}

async function overHttp({ port, ca }, agent, { path, headers, method, body }) {
  const options = { host: "127.0.0.1", port, agent, path, headers, method };
  const call = (ca ? https : http).request(options);
  if (headers.Expect) call.once("continue", () => call.end(body));
  else call.end(body);
  return read((await once(call, "response"))[0]);
}

/** Sends each of `says` in turn, and waits for one message after each, and first for `greetings`. */
function talk(socket, { says, greetings = 0 }) {
  return new Promise((resolve, reject) => {
    const reply = { status: 101, headers: {}, messages: [] };
    const left = [...says];
    function next() {
      if (reply.messages.length < greetings) return;
      if (left.length > 0) socket.send(left.shift());
      else resolve(reply);
    }
    socket.on("error", reject);
    socket.on("close", (code, reason) => reject(new Error(`Closed with ${code} ${reason}`)));
    socket.on("unexpected-response", (_call, response) => resolve(read(response)));
    socket.on("upgrade", (response) => (reply.headers = response.headers));
    socket.on("message", (data) => {
      if (reply.messages.length >= says.length + greetings) return;
      reply.messages.push(`${data}`);
      next();
    });
    if (socket.readyState === WebSocket.OPEN) next();
    else socket.on("open", next);
  });
}

/** With `ca`, the connections are TLS. A call that `resumes` goes on with the last open WebSocket. */
export function connectTo(server, kit) {
  const { port, ca } = server;
  const agent = ca ? new https.Agent({ keepAlive: true, ca }) : new http.Agent({ keepAlive: true });
  kit.after(() => agent.destroy());
  let last;
  return (call) => {
    const { path, headers, says, protocol, resumes } = call;
    if (!says) return overHttp(server, agent, call);
    if (resumes && last?.readyState === WebSocket.OPEN) return talk(last, call);
    const url = `${ca ? "wss" : "ws"}://127.0.0.1:${port}${path}`;
    const socket = new WebSocket(url, protocol, { headers, ...(ca && { ca }) });
    kit.after(() => socket.terminate());
    last = socket;
    return talk(socket, call);
  };
}

export async function listen(server, kit) {
  if (!server.listening) await once(server.listen(0, "127.0.0.1"), "listening");
  kit.after(() => {
    server.close();
    server.closeAllConnections();
  });
  return server.address().port;
}

/** Starts a server for a proxy to call, which echoes bodies and messages. Resolves to its URL. */
export async function openUpstream(kit) {
  const server = http.createServer(async (req, res) => {
    kit.see({ upstream: viewOf(req) });
    res.end(`upstream got ${Buffer.concat(await req.toArray()).length} bytes`);
  });
  new WebSocketServer({ server }).on("connection", (socket, req) => {
    kit.see({ upstream: viewOf(req) });
    socket.on("message", (data) => socket.send(`upstream got ${data}`));
  });
  return `http://127.0.0.1:${await listen(server, kit)}`;
}
