// The server that both twins call. It tells every request of a call as it came over the wire.
import { once } from "node:events";
import { createServer } from "node:http";
import { afterAll, beforeAll } from "vitest";
import { busyAt } from "../support/idle.js";

const calls = new Map();
const unfinished = new Set();

/** Each `fetch` picks a boundary of its own. */
function withoutBoundary(text, type = "") {
  const boundary = /boundary="?([^"]+)/.exec(type)?.[1];
  return boundary ? text.replaceAll(boundary, "BOUNDARY") : text;
}

/** The query has the call's `id`. For a redirect, it has `code`, `to` and maybe a referrer `policy`. */
async function answer(request, response) {
  const { method, url, rawHeaders, headers } = request;
  const query = new URL(url, "http://127.0.0.1").searchParams;
  const id = query.get("id");
  const body = Buffer.concat(await request.toArray().catch(() => [])).toString("latin1");
  const lines = rawHeaders.flatMap((name, at) => (at % 2 ? [] : `${name}: ${rawHeaders[at + 1]}`));
  // workerd keeps the content type when a redirect drops the body, and the Fetch standard does not.
  const kept = lines.filter((line) => method !== "GET" || !/^content-type/i.test(line));
  // Bun 1.2 spells a content type that it has worked out in two ways.
  const spelled = kept.map((line) => line.replace(/^Content-Type/, "content-type"));
  const seen = [`${method} ${url.replaceAll(id, "ID")}`, ...spelled.sort(), body];
  const steps = calls.get(id) ?? [];
  calls.set(id, [...steps, seen.map((text) => withoutBoundary(text, headers["content-type"]))]);

  if (query.has("to")) {
    const policy = query.has("policy") && { "referrer-policy": query.get("policy") };
    response.writeHead(Number(query.get("code")), { location: query.get("to"), ...policy }).end();
  } else if (url.startsWith("/endless")) {
    response.write(".");
  } else if (url.startsWith("/long")) {
    // More than a runtime takes in for a body that nobody reads.
    response.write(Buffer.alloc(300_000));
    unfinished.add(response.on("close", () => unfinished.delete(response)));
  } else if (url.startsWith("/unfinished")) {
    response.end(`${unfinished.size}`);
    if (query.has("end")) for (const each of unfinished) each.end();
  } else {
    response.end(JSON.stringify(calls.get(id)));
    calls.delete(id);
  }
}

export function useTwinServer() {
  const server = createServer(answer);
  const result = { busy: busyAt(server) };
  beforeAll(async () => {
    await once(server.listen(0, "127.0.0.1"), "listening");
    result.origin = `http://127.0.0.1:${server.address().port}`;
  });
  afterAll(() => {
    server.close();
    server.closeAllConnections();
  });
  return result;
}
