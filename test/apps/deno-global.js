// Makes our upgradeWebSocket the global one, with both formats of the package loaded.
import { Hono } from "hono";
import { upgradeWebSocket as honoUpgrade } from "hono/deno";
import { reheader, upgradeWebSocket } from "reheader/deno";
import { reheader as middleware, wrapUpgrade } from "reheader/hono";
import { rules } from "./common.js";

if (WAY !== "another copy") Deno.upgradeWebSocket = upgradeWebSocket;
if (WAY === "a wrapper") Deno.upgradeWebSocket = (...args) => upgradeWebSocket(...args);
// Loaded only now, so that it can find the first copy in the global's place.
const other = require("reheader/deno").upgradeWebSocket;
if (other === upgradeWebSocket) throw new Error("The bundle has only one copy.");
if (/cop/.test(WAY)) Deno.upgradeWebSocket = other;

const UPGRADES = {
  "/global": (...args) => Deno.upgradeWebSocket(...args),
  "/ours": upgradeWebSocket,
  "/other": other,
};

function echo(request) {
  const { pathname, searchParams } = new URL(request.url);
  const key = request.headers.get("customer-key");
  const protocol = searchParams.get("protocol") ?? undefined;
  const { socket, response } = UPGRADES[pathname](request, { protocol });
  socket.onmessage = ({ data }) => socket.send(`${data} ${key}`);
  return response;
}

const events = (c) => ({
  onMessage: ({ data }, socket) => socket.send(`${data} ${c.req.header("customer-key")}`),
});
const hono = new Hono()
  .use(middleware(rules))
  .get("/hono/plain", honoUpgrade(events))
  .get("/hono/wrapped", wrapUpgrade(honoUpgrade)(events));
const guarded = reheader(rules, echo);

export function handler(request, info) {
  if (request.url.endsWith("?bare")) return echo(request);
  return (request.url.includes("/hono/") ? hono.fetch : guarded)(request, info);
}
