import crossws from "crossws/adapters/deno";
import { createYoga } from "graphql-yoga";
import { H3 } from "h3";
import { Hono } from "hono";
import { AutoRouter } from "itty-router";
import { reheader as anywhere } from "reheader";
import { reheader } from "reheader/deno";
import { rules, text } from "./kit.js";

const { signal } = new AbortController();
const tls = { cert: "cert", key: "key" };

// A handler, alone and after the options of each transport.
Deno.serve(reheader(rules, (request, info) => text(request.url, info.remoteAddr.port)));
Deno.serve(reheader(rules, () => new Promise((resolve) => resolve(text()))));
Deno.serve(
  { port: 443, ...tls, onListen: ({ hostname }) => text(hostname) },
  reheader(rules, async (_request, { completed, remoteAddr }) => text(completed, remoteAddr.port)),
);
Deno.serve(
  { path: "app.sock" },
  reheader(rules, (_request, info) => text(info.remoteAddr.path)),
);
Deno.serve(
  { cid: -1, port: 80 },
  reheader(rules, (_request, info) => text(info.remoteAddr.cid)),
);
Deno.serve(anywhere(rules, (request, info) => text(request.url, info.remoteAddr.port)));
Deno.serve(
  { port: 80 },
  anywhere(rules, (request, info) => text(request.url, info.remoteAddr.port)),
);
Deno.serve(
  { path: "app.sock" },
  anywhere(rules, (_request, info) => text(info.remoteAddr.path)),
);
export const handler: Deno.ServeHandler = reheader(rules, (_request, info) =>
  text(info.remoteAddr.transport),
);

// Options with a handler in them.
Deno.serve(
  reheader(rules, {
    port: 443,
    hostname: "localhost",
    transport: "tcp",
    signal,
    ...tls,
    handler: (request, info) => text(request.url, info.remoteAddr.hostname),
    onListen: ({ hostname, port }) => text(hostname, port),
    onError: (error) => text(error),
  }),
).addr.port;
Deno.serve(
  reheader(rules, {
    handler: async (request) => text(request.url),
    onError: async () => text(),
  }),
).addr.port;
Deno.serve(
  reheader(rules, {
    path: "app.sock",
    handler: (request, info) => text(request.url, info.remoteAddr.path),
    onListen: (address) => text(address.path),
    onError: (error) => text(error),
  }),
).addr.path;
Deno.serve(
  reheader(rules, {
    cid: -1,
    port: 80,
    handler: (request, info) => text(request.url, info.remoteAddr.cid),
    onListen: (address) => text(address.cid),
  }),
).addr.cid;
declare const onUnix: Deno.ServeUnixOptions & Deno.ServeInit<Deno.UnixAddr>;
declare const onTcp: Deno.ServeTcpOptions & Deno.ServeInit<Deno.NetAddr>;
Deno.serve(reheader(rules, onUnix)).addr.path;
Deno.serve(reheader(rules, onTcp)).addr.port;
Deno.serve(reheader(rules, { port: 80, handler })).addr.port;

// For `deno serve`.
export default reheader(rules, {
  fetch: (request, info) => text(request.url, info.remoteAddr.transport),
  onListen: (address) => text(address.transport),
}) satisfies Deno.ServeDefaultExport;
export const inside = reheader(rules, {
  fetch: (request, info) => text(request.url, info.remoteAddr.transport),
  onListen: (address) => text(address.transport),
} satisfies Deno.ServeDefaultExport);
export const declared: Deno.ServeDefaultExport = reheader(rules, {
  fetch: (_request, { remoteAddr }) => text(remoteAddr.transport === "unix" && remoteAddr.path),
  onListen: (address) => text(address.transport === "unix" && address.path),
});

// Frameworks.
const hono = new Hono();
Deno.serve(reheader(rules, hono.fetch));
Deno.serve({ port: 80 }, anywhere(rules, hono.fetch));
Deno.serve(reheader(rules, { port: 80, handler: hono.fetch, onListen: ({ port }) => text(port) }));
export const app: typeof hono = reheader(rules, hono);
const bound = new Hono<{ Bindings: Deno.ServeHandlerInfo<Deno.NetAddr> }>();
Deno.serve(reheader(rules, bound.fetch));
export const configured = reheader(rules, new Hono<{ Bindings: { TOKEN: string } }>());

const yoga = createYoga({});
Deno.serve(reheader(rules, yoga));
Deno.serve({ port: 80 }, reheader(rules, yoga.fetch));
Deno.serve(anywhere(rules, yoga));
Deno.serve({ port: 80 }, anywhere(rules, yoga.fetch));
Deno.serve(reheader(rules, { handler: yoga }));
export const graphql = reheader(rules, { fetch: yoga }) satisfies Deno.ServeDefaultExport;

const ws = crossws({});
Deno.serve(reheader(rules, new H3().fetch));
Deno.serve(reheader(rules, (request, info) => ws.handleUpgrade(request, info)));
Deno.serve(reheader(rules, AutoRouter().fetch));
Deno.serve(anywhere(rules, AutoRouter().fetch));
