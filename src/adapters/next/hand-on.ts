// Next.js middleware cannot hand on a request. It answers with a response whose headers tell Next
// to go on, and with what. These are the headers that `NextResponse.next` and `rewrite` write.
import { build } from "../../core/copy.js";
import { Draft } from "../../core/draft.js";
import { scrub } from "../../core/engine.js";
import { originalRequest } from "../../core/original.js";
import { listOf } from "../../core/text.js";
import { andThen, type Guard, type Rejection } from "../../delivery/guard.js";
import { recall } from "../../delivery/history.js";

export const GO_ON = "x-middleware-next";
const REWRITE = "x-middleware-rewrite";
export const NAMES = "x-middleware-override-headers";
export const PREFIX = "x-middleware-request-";

interface Global {
  process?: { env: Record<string, string | undefined> };
}

/** The names that Next has for itself in a URL when it listens on every address. */
const LOCAL = /^(localhost|0\.0\.0\.0|\[::\])$/;

/**
 * A URL at Next's own origin, since Next proxies a rewrite to any other. The request that Next made
 * has that origin. One that other code made may not: Auth.js moves it to `AUTH_URL`.
 */
function atOwnOrigin(sent: Request): URL {
  const url = new URL(sent.url);
  if ("sourcePage" in sent) return url;
  // Next's own server leaves its address here, for the requests that it sends to itself.
  const address = (globalThis as Global).process?.env.__NEXT_PRIVATE_ORIGIN;
  if (address) {
    const own = new URL(address);
    if (url.port === own.port && LOCAL.test(url.hostname)) own.hostname = url.hostname;
    if (sent.headers.get("x-forwarded-proto")?.includes("https")) own.protocol = "https:";
    return own;
  }
  // Elsewhere the URL must name the host that the client asked for. Next respells this one.
  const host = sent.headers.get("host")?.replace(/^127\.0\.0\.1\b/, "localhost");
  if (!host || host === url.host) return url;
  throw new TypeError(
    "Earlier middleware has moved the request to another origin. Put the rules first: reheader(rules, middleware).",
  );
}

/** A response that was made before the rules ran still has the client's value for a trusted name. */
function dropForged(headers: Headers, prefix: string, request: Request): void {
  const own = [...headers.keys()].filter((key) => key.startsWith(prefix));
  const source = {
    get: (name: string) => headers.get(prefix + name),
    keys: () => own.map((key) => key.slice(prefix.length)),
  };
  const draft = new Draft({ url: "", method: "", headers: source }, recall(request));
  draft.trust?.resume(draft, undefined);
  for (const { name } of draft.edits) {
    // From the request and not the rules, since the middleware may have set it there.
    const value = request.headers.get(name);
    if (value === source.get(name)) continue;
    // Without the prefix, the server's value would be sent to the client.
    if (prefix && value !== null) headers.set(prefix + name, value);
    else headers.delete(prefix + name);
  }
}

/** Makes a middleware's result hand the rewritten request to the page. A final answer stays. */
export function handOn<Result>(result: Result, request: Request): Result | Response {
  const given = (result || new Response(null, { headers: { [GO_ON]: "1" } })) as Response;
  const destination = given.headers?.get(REWRITE);
  if (!destination && !given.headers?.has(GO_ON)) return result;

  // A copy, since a middleware may give the same response to every request.
  const response = new (given.constructor as typeof Response)(null, given);
  const { headers } = response;
  // Next copies the response's own headers onto the request too.
  for (const prefix of [PREFIX, ""]) dropForged(headers, prefix, request);
  if (!headers.has(NAMES)) {
    for (const [name, value] of request.headers) headers.set(PREFIX + name, value);
    headers.set(NAMES, [...request.headers.keys()].join());
  }
  const names = listOf(headers.get(NAMES)).filter((name) => headers.has(PREFIX + name));
  // Next ignores an empty list, and would pass on all that the client sent.
  headers.set(NAMES, names.join() || ",");

  const original = originalRequest(request);
  const sent = new URL(original.url);
  const shown = new URL(request.url);
  if (destination || shown.search !== sent.search) {
    const url = new URL(destination || shown);
    const { protocol, hostname, port } = destination ? sent : atOwnOrigin(original);
    // Next would proxy a rewrite to the public origin as if that were another server.
    if (url.origin === shown.origin) Object.assign(url, { protocol, hostname, port });
    headers.delete(GO_ON);
    headers.set(REWRITE, url.href);
  }
  return response;
}

/** For the root entry as middleware: `onReject` may answer with a rewrite, which runs a page. */
export function withNextPages<Context>(guard: Guard<Context>): Guard<Context> {
  const check: Guard<Context>["check"] = (input) =>
    andThen(guard.check(input), (rejection) => {
      const { request } = input;
      if (!rejection || !("nextUrl" in request)) return rejection;
      const draft = scrub(guard.steps, new Draft(request));
      const { url, headers } = request as Request;
      return handOn(rejection, build(draft, new Request(draft.url ?? url, { headers })));
    }) as Rejection;
  return { ...guard, check };
}
