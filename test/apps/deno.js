import { originalRequest } from "reheader";
import { reheader, upgradeWebSocket } from "reheader/deno";
import { mirror, rules } from "./common.js";

const UPGRADES = {
  "/ws": (request) => upgradeWebSocket(request),
  "/protocol": (request) => upgradeWebSocket(request, { protocol: "b" }),
  "/original": (request) => Deno.upgradeWebSocket(originalRequest(request)),
  "/global": (request) => Deno.upgradeWebSocket(request),
};

// Rest parameters on purpose: Deno gives such a handler no arguments unless it is wrapped.
export function handle(...args) {
  const [request, info] = args;
  const upgrade = UPGRADES[new URL(request.url).pathname];
  if (!upgrade) return mirror(request, { peer: info.remoteAddr.hostname });
  const { socket, response } = upgrade(request);
  socket.onmessage = ({ data }) => socket.send(`${data} ${request.headers.get("customer-key")}`);
  return response;
}

class App {
  #handle = handle;
  fetch(request, info) {
    return this.#handle(request, info);
  }
}

export const handler = reheader(rules, handle);
export const app = reheader(rules, new App());
export const options = reheader(rules, { port: PORT, hostname: "127.0.0.1", handler: handle });
