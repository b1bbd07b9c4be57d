import { once } from "node:events";
import { request as nodeRequest } from "node:http";
import { request, WebSocket } from "undici";

function reply(status, headers, bytes) {
  const text = String(bytes);
  return { status, headers, bytes, text, json: () => JSON.parse(text) };
}

/** Ways to talk to a server that has an `origin`. */
export function clientOf(server) {
  return Object.assign(server, {
    /** One exchange through undici. */
    async send(path, options) {
      const { statusCode, headers, body } = await request(server.origin + path, options);
      return reply(statusCode, headers, Buffer.from(await body.arrayBuffer()));
    },
    json: async (path, options) => (await server.send(path, options)).json(),
    /** Starts an exchange that undici would refuse or tidy up, such as one with `Expect`. */
    open: (path, options) =>
      nodeRequest(server.origin, { path, agent: false, ...options }).on("error", () => {}),
    async raw(path, { body, ...options } = {}) {
      const [response] = await once(server.open(path, options).end(body), "response");
      return reply(response.statusCode, response.headers, Buffer.concat(await response.toArray()));
    },
    /** Offers subprotocols, and resolves to the one that the 101 names. */
    async subprotocol(path, offer) {
      const headers = { ...UPGRADE, "sec-websocket-protocol": offer };
      const [response, socket] = await once(server.open(path, { headers }).end(), "upgrade");
      socket.destroy();
      return response.headers["sec-websocket-protocol"];
    },
    /** Opens a WebSocket, says "ping", and resolves to the first message back. */
    echo: (path, headers) =>
      new Promise((resolve, reject) => {
        const socket = new WebSocket(server.origin.replace("http", "ws") + path, { headers });
        socket.onopen = () => socket.send("ping");
        socket.onerror = () => reject(new Error("the socket failed"));
        socket.onmessage = ({ data }) => {
          resolve(data);
          socket.close();
        };
      }),
  });
}

export const UPGRADE = {
  connection: "Upgrade",
  upgrade: "websocket",
  "sec-websocket-version": "13",
  "sec-websocket-key": "AAAAAAAAAAAAAAAAAAAAAA==",
};
