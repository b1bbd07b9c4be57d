// What Bun ties to the very request object that it handed in.
import type { OriginalOf } from "../request.js";

type Method = (request: Request, ...rest: unknown[]) => unknown;
const PREPARED: unique symbol = /* @__PURE__ */ Symbol.for("reheader.server");

type UpgradeOptions = { headers?: HeadersInit } | undefined;
const PROTOCOL = "sec-websocket-protocol";

/** Unless the options name a subprotocol, Bun accepts the first one of the original request. */
function upgrade(
  native: Method,
  request: Request,
  original: Request,
  options: UpgradeOptions,
): unknown {
  if (original === request) return native(original, options);
  const offered = original.headers.get(PROTOCOL);
  const left = request.headers.get(PROTOCOL);
  if (offered === null || offered === left) return native(original, options);
  const headers = new Headers(options?.headers);
  if (headers.has(PROTOCOL)) return native(original, options);
  // A client fails a handshake that names one which it did not offer.
  const offers = new Set(offered.split(",").map((protocol) => protocol.trim()));
  const chosen = left
    ?.split(",")
    .map((protocol) => protocol.trim())
    .find((protocol) => offers.has(protocol));
  if (!chosen) {
    // A blank value names none.
    headers.set(PROTOCOL, "");
    return native(original, { ...options, headers });
  }
  // Bun 1.2 would send one from the options twice, so the original offers it alone for a moment.
  const sent = original.headers;
  sent.set(PROTOCOL, chosen);
  try {
    return native(original, options);
  } finally {
    sent.set(PROTOCOL, offered);
  }
}

/**
 * Lets a server's `upgrade`, `requestIP` and `timeout` take a rewritten request. They are shadowed
 * on this one server object, and not on a stand-in, because handlers also reach the server through
 * the variable that `Bun.serve` was assigned to.
 */
export function acceptCopies(candidate: unknown, originalOf: OriginalOf): void {
  const server = candidate as Record<string | symbol, Method | undefined> | undefined;
  if (!server || server[PREPARED] || typeof server.requestIP !== "function") return;
  Object.defineProperty(server, PREPARED, { value: true });
  for (const name of ["upgrade", "requestIP", "timeout"]) {
    const method = server[name];
    const native: Method = (...args) => method && Reflect.apply(method, server, args);
    const value: Method = (request, ...rest) =>
      name === "upgrade"
        ? upgrade(native, request, originalOf(request), rest[0] as UpgradeOptions)
        : native(originalOf(request), ...rest);
    Object.defineProperty(server, name, { value, configurable: true, writable: true });
  }
}

type CookieMap = Record<"set" | "delete", (...args: unknown[]) => void>;
type RouteRequest = Request & { params?: unknown; cookies?: CookieMap };

/** Cookies that read from the new header. Bun sends only what is set on the map that it made. */
function cookiesOf(copy: Request, input: RouteRequest): CookieMap | undefined {
  const { cookies } = input;
  const header = copy.headers.get("cookie");
  if (!cookies || header === input.headers.get("cookie")) return cookies;
  const rewritten = new (cookies.constructor as new (header: string) => CookieMap)(header ?? "");
  for (const name of ["set", "delete"] as const) {
    const native = rewritten[name];
    const value = (...args: unknown[]): void => {
      native.apply(rewritten, args);
      cookies[name](...args);
    };
    Object.defineProperty(rewritten, name, { value });
  }
  return rewritten;
}

/** Gives the copy of a route's request its `params` and `cookies`. */
export function keepRoute(copy: RouteRequest, input: RouteRequest): Request {
  if (!("params" in input && "cookies" in input)) return copy;
  let cookies: CookieMap | undefined;
  copy.params = input.params;
  copy.clone = () => keepRoute(Request.prototype.clone.call(copy), input);
  return Object.defineProperty(copy, "cookies", {
    configurable: true,
    get() {
      cookies ??= cookiesOf(copy, input);
      return cookies;
    },
  });
}

/** Bun gives a copy the very same signal. */
export function scopeOf(request: Request): object {
  return request.signal;
}

/** srvx puts the server on the request, and a Hono app may have it inside its `env`. */
export function serverOf(
  request: { runtime?: { bun?: { server?: unknown } } },
  env: unknown,
): unknown {
  return request.runtime?.bun?.server ?? Object(env).server ?? env;
}
