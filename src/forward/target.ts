// Where a forwarded request goes.

/** An upstream's URL in parts. */
export interface Upstream {
  readonly origin: string;
  readonly protocol: string;
  readonly host: string;
  readonly hostname: string;
  /** The path without a final slash, so `""` for the root. */
  readonly base: string;
  readonly search: string;
}

export function urlOf(text: string, base?: string): URL | undefined {
  try {
    return base ? new URL(text, base) : new URL(text);
  } catch {
    // Older compatibility dates of workerd have no `URL.canParse`.
    return undefined;
  }
}

/** Most gateways name the same upstream at every call. */
let last: { readonly text: string; readonly upstream: Upstream } | undefined;

export function parseUpstream(upstream: string | URL): Upstream {
  const text = String(upstream);
  if (last?.text === text) return last.upstream;
  const url = urlOf(text);
  if (!url || !/^https?:$/.test(url.protocol)) {
    throw new TypeError('The upstream must be an http or https URL, such as "http://api:8080/v1".');
  }
  if (url.username || url.password) {
    throw new TypeError('The upstream URL holds credentials. Use set("authorization", ...).');
  }
  const { origin, protocol, host, hostname, pathname, search } = url;
  const base = pathname.replace(/\/$/, "");
  last = { text, upstream: { origin, protocol, host, hostname, base, search } };
  return last.upstream;
}

/** The path with no dot segment left. Before 2022-10-31, workerd turns `%2e%2e` into one. */
export function pathOf(url: URL): string {
  const { pathname } = url;
  return /\/\.\.(\/|$)/.test(pathname) ? new URL(url.origin + pathname).pathname : pathname;
}

/** The two cases of a percent-encoded byte mean the same (RFC 3986 section 6.2.2.1). */
function foldEscapes(path: string): string {
  return path.replace(/%[\da-f]{2}/gi, (byte) => byte.toUpperCase());
}

/** What follows `prefix` in a path that begins with its whole segments: `""`, or a path. */
export function below(prefix: string, path: string): string | undefined {
  const rest = path.slice(prefix.length);
  if (rest && rest[0] !== "/") return undefined;
  const isUnder =
    path.startsWith(prefix) || foldEscapes(path.slice(0, prefix.length)) === foldEscapes(prefix);
  return isUnder ? rest : undefined;
}

/** `..` beside an escaped slash or a `;`: no dot segment to a URL parser, but one to some servers. */
const HIDDEN_DOT_SEGMENT = /(^|%2f|%5c)(\.|%2e){2}($|%2f|%5c|;)/i;

function disarm(path: string): string {
  if (!path.includes("..") && !path.includes("%")) return path;
  return path
    .split("/")
    .map((part) => (HIDDEN_DOT_SEGMENT.test(part) ? encodeURIComponent(part) : part))
    .join("/");
}

/**
 * The path and query under the upstream's. The path must come from `pathOf`, so that its dot
 * segments were resolved against the root and not against the base.
 */
export function targetOf(upstream: Upstream, path: string, search: string): string {
  const { base } = upstream;
  const query = upstream.search && search ? `${upstream.search}&${search.slice(1)}` : "";
  const joined = base ? base + disarm(path) : path || "/";
  return joined + (query || upstream.search || search);
}
