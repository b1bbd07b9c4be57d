// A plain Node server for outgoing calls. Unless a route below matches, it echoes the request.
import { EventEmitter, once } from "node:events";
import { createServer } from "node:http";
import { brotliCompressSync, deflateSync, gzipSync } from "node:zlib";
import { afterAll, beforeAll } from "vitest";

export const TEXT = "plain";
/** TEXT in one raw zstd block (RFC 8878), since Node 20 has no encoder. */
const ZSTD = Buffer.concat([Buffer.from("28b52ffd0058290000", "hex"), Buffer.from(TEXT)]);
const ENCODERS = {
  gzip: gzipSync,
  "x-gzip": gzipSync,
  br: brotliCompressSync,
  deflate: deflateSync,
  zstd: () => ZSTD,
};

export const encoded = (codings) =>
  (codings?.toLowerCase().split(/, */) ?? []).reduce(
    (bytes, coding) => ENCODERS[coding]?.(bytes) ?? bytes,
    Buffer.from(TEXT),
  );

const ROUTES = {
  redirect: (response, query) => response.writeHead(307, { location: query.get("to") }).end(),
  status: (response, query) => response.writeHead(Number(query.get("code")), { etag: '"1"' }).end(),
  headers(response) {
    const cookies = ["a=1; Expires=Wed, 21 Oct 2037 07:28:00 GMT", "b=2"];
    const hop = { connection: "x-hop", "x-hop": "1" };
    response.writeHead(200, { "set-cookie": cookies, "content-length": 5, ...hop }).end(TEXT);
  },
  encoded(response, query) {
    const body = encoded(query.get("as"));
    const headers = { "content-encoding": query.get("as"), "content-length": body.length };
    response.writeHead(200, { ...headers, etag: '"1"', vary: "Customer-Key" }).end(body);
  },
  events(response) {
    response.writeHead(200, { "content-type": "text/event-stream" }).write("data: 1\n\n");
  },
  drop: (response) => response.destroy(),
  hang() {},
};

/** Listens for the tests of a file. `calls` emits each request and response under its `id`. */
export function useUpstream() {
  const upstream = { calls: new EventEmitter() };
  const server = createServer(async (request, response) => {
    const { method, url, headers } = request;
    const [path, search] = url.split("?");
    const query = new URLSearchParams(search);
    upstream.calls.emit(query.get("id") ?? "call", response, request);
    const route = ROUTES[path.split("/").at(-1)];
    if (route === ROUTES.hang) return;
    const body = String(Buffer.concat(await request.toArray().catch(() => [])));
    if (route) route(response, query);
    else response.end(JSON.stringify({ method, url, headers, body }));
  });
  beforeAll(async () => {
    await once(server.listen(0, "127.0.0.1"), "listening");
    upstream.origin = `http://127.0.0.1:${server.address().port}`;
  });
  afterAll(() => {
    server.close();
    server.closeAllConnections();
  });
  return upstream;
}
