// Where a forwarded request goes.

export function parseUpstream(upstream: string | URL): URL {
  const url = URL.canParse(upstream) ? new URL(upstream) : undefined;
  if (!url || !/^https?:$/.test(url.protocol)) {
    throw new TypeError('The upstream must be an http or https URL, such as "http://api:8080/v1".');
  }
  if (url.username || url.password) {
    throw new TypeError('The upstream URL holds credentials. Use set("authorization", ...).');
  }
  return url;
}

/** `..` beside an escaped slash or a `;`: no dot segment to a URL parser, but one to some servers. */
const HIDDEN_DOT_SEGMENT = /(^|%2f|%5c)(\.|%2e){2}($|%2f|%5c|;)/i;

/** The request's path and query under the upstream's. */
export function targetUrl(upstream: URL, requestUrl: URL): string {
  // Parsed alone, so its dot segments were resolved against the root and not against the base.
  const { pathname, search } = requestUrl;
  const base = upstream.pathname.replace(/\/$/, "");
  const segments = pathname.replace(/^\//, "").split("/");
  const path = segments
    .map((part) => (base && HIDDEN_DOT_SEGMENT.test(part) ? encodeURIComponent(part) : part))
    .join("/");
  const query = upstream.search && search ? `${upstream.search}&${search.slice(1)}` : "";
  // Joined as text: resolving `//host/x` as a reference would change the host.
  return `${upstream.origin}${base}/${path}${query || upstream.search || search}`;
}
