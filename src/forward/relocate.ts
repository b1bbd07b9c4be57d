// Maps the upstream's own URLs and cookies to those that the client knows.
import { nameKind, type Sent } from "./names.js";
import { below, pathOf, type Upstream, urlOf } from "./target.js";

/** Where the client finds the upstream. */
export interface Mount {
  readonly upstream: Upstream;
  /** A URL at the origin that the client used. */
  readonly url: URL;
  readonly prefix: string;
  readonly sent: Sent;
}

/** A reference's scheme and authority, its path, and its query and fragment (RFC 3986). */
const REFERENCE = /^((?:https?:)?\/\/[^/\\?#]*)?([^?#]*)(.*)$/is;
/** What makes a client follow another path than the one that is written. */
const UNRESOLVED = /[\\\t]|\/(\.|%2e){1,2}(\/|$)/i;

function mapReference(reference: string, mount: Mount): string | undefined {
  const { upstream, url, prefix, sent } = mount;
  const [, authority, written = "", tail] = REFERENCE.exec(reference) ?? [];
  // A relative reference is resolved against the client's own URL, which is right already.
  if (!authority && written[0] !== "/") return undefined;
  const target = urlOf(reference, upstream.origin);
  if (!target) return undefined;
  const kind = target.origin === upstream.origin ? "inner" : nameKind(target, upstream, sent, url);
  if (!kind) return undefined;
  const path = UNRESOLVED.test(written) ? pathOf(target) : written;
  const rest = below(upstream.base, path);
  if (rest === undefined) return undefined;
  if (kind === "inner") return `${url.origin}${prefix + rest || "/"}${tail}`;

  // A proxy of ours may have reported another host than the one by which it reached us.
  const { origin } = target.hostname === url.hostname ? url : target;
  // An upstream that knows its public URL has put the prefix there itself.
  const isMapped = prefix.length > upstream.base.length && below(prefix, path) !== undefined;
  return `${origin}${isMapped ? path : prefix + rest || "/"}${tail}`;
}

/** RFC 6265 section 5.1.3. An IP address has no parent domain. */
function covers(domain: string, hostname: string): boolean {
  return hostname === domain || (hostname.endsWith(`.${domain}`) && !/^[\d.]+$/.test(hostname));
}

/** The attribute with its leading `;`, as it goes to the client. */
function mapAttribute(attribute: string, mount: Mount, keepsPath: boolean): string {
  const { upstream, url, prefix, sent } = mount;
  const [start, name] = /^;\s*(domain|path)\s*=\s*/i.exec(attribute) ?? [];
  if (!start || !name) return attribute;
  const value = attribute.slice(start.length).trimEnd();
  if (name.toLowerCase() === "domain") {
    const domain = value.replace(/^\./, "").toLowerCase();
    const names = [
      upstream.hostname,
      urlOf(`http://${sent.get("host") ?? upstream.host}`)?.hostname,
    ];
    const isInner = names.some((hostname) => hostname && covers(domain, hostname));
    return isInner && !covers(domain, url.hostname) ? "" : attribute;
  }
  const rest = keepsPath || value[0] !== "/" ? undefined : below(upstream.base, value);
  if (rest === undefined) return attribute;
  // The upstream's root is also what the bare prefix leads to, and `/api/` would not cover `/api`.
  const path = value === "/" ? prefix : prefix + rest;
  // A semicolon in the prefix would start another attribute.
  return (
    start + (path.replaceAll(";", "%3B") || "/") + attribute.slice(start.length + value.length)
  );
}

function mapCookie(cookie: string, mount: Mount): string {
  // A client refuses a `__Host-` cookie with any other path than `/`.
  const keepsPath = /^__host-/i.test(cookie);
  return cookie.replace(/;[^;]*/g, (attribute) => mapAttribute(attribute, mount, keepsPath));
}

/** Where there is no `getSetCookie`, as at older compatibility dates, there is `getAll`. */
function setCookiesOf(headers: Headers & { getAll?(name: string): string[] }): string[] {
  return headers.getAll?.("set-cookie") ?? headers.getSetCookie();
}

/** Most responses have nothing to map. */
export function namesPlaces(headers: Headers): boolean {
  return headers.has("location") || headers.has("content-location") || headers.has("set-cookie");
}

export function relocate(headers: Headers, mount: Mount): void {
  for (const name of ["location", "content-location"]) {
    const reference = headers.get(name);
    const mapped = reference && mapReference(reference, mount);
    if (mapped) headers.set(name, mapped);
  }
  const cookies = setCookiesOf(headers);
  if (cookies.length > 0) headers.delete("set-cookie");
  for (const cookie of cookies) headers.append("set-cookie", mapCookie(cookie, mount));
}
