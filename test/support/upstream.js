// A plain Node server for outgoing calls. Unless a route below matches, it echoes the request.
import { EventEmitter, once } from "node:events";
import { createServer } from "node:http";
import { brotliCompressSync, deflateSync, gzipSync } from "node:zlib";
import { afterAll, beforeAll } from "vitest";
import { busyAt } from "./idle.js";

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

/** Long enough for a server to find it worth compressing. */
export const PAGE = Buffer.from("A line of a page.\n".repeat(6000));
export const ZIPPED_PAGE = gzipSync(PAGE, { level: 1 });

/** A page as a server with compression and validators gives it. */
function page(response, query, { headers: sent }) {
  const isZipped = /gzip|\*/.test(sent["accept-encoding"] ?? "") && !query.has("plain");
  const headers = { etag: '"v1"', ...(!query.has("plain") && { vary: "Accept-Encoding" }) };
  if (query.has("control")) headers["cache-control"] = query.get("control");
  if (sent["if-match"] && sent["if-match"] !== '"v1"') return response.writeHead(412).end();
  if (sent["if-none-match"]?.includes('"v1"') || sent["if-modified-since"]) {
    return response.writeHead(304, headers).end();
  }
  const whole = isZipped ? ZIPPED_PAGE : PAGE;
  const body = sent.range ? whole.subarray(0, 10) : whole;
  if (sent.range) headers["content-range"] = `bytes 0-9/${whole.length}`;
  if (isZipped) headers["content-encoding"] = "gzip";
  for (const name of DIGESTS) headers[name] = "of-the-sent-bytes";
  Object.assign(headers, { "content-type": "text/plain", "content-length": body.length });
  response.writeHead(sent.range ? 206 : 200, headers).end(body);
}

export const DIGESTS = ["content-digest", "repr-digest", "digest", "content-md5"];

const ROUTES = {
  page,
  redirect: (response, query) =>
    response.writeHead(Number(query.get("code") ?? 307), { location: query.get("to") }).end(),
  /** Redirects to itself `left` times. */
  chain(response, query) {
    const left = Number(query.get("left"));
    response.writeHead(left ? 302 : 200, { location: `?left=${left - 1}` }).end();
  },
  /** Answers with the bytes of a status line, which Node's server would refuse. */
  line({ socket }, query) {
    const rest = "\r\nconnection: close\r\ncontent-length: 2\r\n\r\nno";
    socket.end(Buffer.from(`HTTP/1.1 ${query.get("text")}${rest}`, query.get("as")));
  },
  /** Answers with the headers in the query. */
  with: (response, query) => response.writeHead(200, [...query].flat()).end(),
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
  /** Answers with the length of an upload, which it does not keep. */
  count(response, _query, request) {
    let bytes = 0;
    request.on("data", ({ length }) => {
      bytes += length;
    });
    request.on("end", () => response.end(`${bytes}`));
  },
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
    if (route === ROUTES.hang || route === ROUTES.count) return route(response, query, request);
    const body = String(Buffer.concat(await request.toArray().catch(() => [])));
    if (route) route(response, query, request);
    else response.end(JSON.stringify({ method, url, headers, body }));
  });
  upstream.busy = busyAt(server);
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
