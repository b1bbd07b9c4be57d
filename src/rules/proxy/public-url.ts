import type { Draft, Edit, Source } from "../../core/draft.js";
import { after, defineRule } from "../../core/engine.js";
import { invalidHeader } from "../../core/errors.js";
import { mistake, refuseRules } from "../../core/mistakes.js";
import type { Rule } from "../../core/types.js";
import { ORIGIN, parseUrl } from "../../core/url.js";
import { WHOLE_URL } from "../../core/vary.js";
import { matcher } from "../patterns.js";
import { parseElements } from "./elements.js";
import { familyOf, hopCounter, membersOf, outermost, type ProxyTrust, sentBy } from "./hops.js";

/** Options of `publicUrl`. */
export interface PublicUrlOptions<Context = unknown> {
  /** Which hops are your own proxies. */
  trust: ProxyTrust<Context>;
  /**
   * `"forwarded"` reads RFC 7239's header.
   * @default the x-forwarded-* family
   */
  header?: "forwarded" | (string & {}) | undefined;
  /**
   * The hosts that you serve, as names or globs. One without a port allows any port.
   * @default any host
   */
  hosts?: readonly string[] | undefined;
  /**
   * Also reads `x-forwarded-port`, where the reported host has no port. Turn it on only if your
   * proxy writes that header, since any other passes on the client's.
   * @default false
   */
  port?: boolean | undefined;
}

/** A host with perhaps a port, and nothing more. */
export const HOST: RegExp = /^([\w.-]+|\[[\da-f:.]+\])(:\d+)?$/i;
const X_FORWARDED_PORT = "x-forwarded-port";

/** The edit of `host` that `publicUrl` makes. */
interface OriginEdit extends Edit {
  readonly origin?: URL;
}

/** The origin that `publicUrl` gave the request, in this rewrite or an earlier one. */
export function publicOrigin(draft: Draft | undefined): URL | undefined {
  if (!draft) return undefined;
  let origin: URL | undefined;
  for (const edit of draft.edits as OriginEdit[]) origin = edit.origin ?? origin;
  return origin ?? publicOrigin(draft.earlier);
}

function moveTo(draft: Draft, origin: URL): void {
  const url = draft.url ?? draft.head.url;
  const moved = parseUrl(origin.origin + url.replace(ORIGIN, "")).href;
  if (moved !== url) draft.url = moved;
  const value = draft.trust?.owns("host") ? draft.get("host") : origin.host;
  const edit: OriginEdit = { name: "host", value, own: true, origin };
  draft.add(edit);
}

function parseOrigin(scheme: string, host: string, header: string): URL {
  try {
    if (HOST.test(host)) return new URL(`${scheme}://${host}`);
  } catch {
    // A port over 65535, or a bad address.
  }
  throw invalidHeader(header);
}

/** The scheme and host that our outermost proxy reported. */
function reported(sent: Source, header: string, hops: number): (string | undefined)[] {
  if (header !== "forwarded") {
    return ["proto", "host"].map((part) =>
      outermost(membersOf(sent.get(`x-forwarded-${part}`)), hops),
    );
  }
  const elements = parseElements(sent.get(header));
  const element = outermost(elements, hops);
  if (!element && elements.length > 0) throw invalidHeader(header);
  return [element?.get("proto"), element?.get("host")];
}

/** The port that our outermost proxy reported. */
function reportedPort(sent: Source, hops: number): string | undefined {
  const port = outermost(membersOf(sent.get(X_FORWARDED_PORT)), hops);
  if (port === undefined || (/^\d{1,5}$/.test(port) && +port > 0 && +port < 65536)) return port;
  throw invalidHeader(X_FORWARDED_PORT);
}

type HostCheck = (host: string, protocol: string, header: string) => void;

function hostChecker(hosts: readonly string[]): HostCheck {
  refuseRules(hosts);
  if (
    !Array.isArray(hosts) ||
    !hosts.every((host) => typeof host === "string" && /^[\w.*:[\]-]+$/.test(host))
  ) {
    throw mistake('a list such as ["shop.example", "*.shop.example"] for hosts', hosts);
  }
  const matchers = hosts.map((host) => matcher(host.toLowerCase()));
  return (host, protocol, header) => {
    const [whole = "", name = "", port] = HOST.exec(host.toLowerCase()) ?? [];
    // A URL leaves out its scheme's default port, which the list may name.
    const withPort = name + (port ?? (protocol === "https:" ? ":443" : ":80"));
    if (!whole || !matchers.some((matches) => matches(withPort) || matches(name)))
      throw invalidHeader(header);
  };
}

function fixedOrigin(text: string): Rule {
  const isOrigin = /^https?:\/\/[^/?#@\\]+\/?$/i.test(text);
  try {
    const origin = new URL(isOrigin ? text : "");
    return defineRule({ label: "publicUrl" }, (draft) => void moveTo(draft, origin));
  } catch {
    throw new TypeError('publicUrl takes an origin with no path, such as "https://shop.example".');
  }
}

/**
 * Gives the request's URL, and `host`, the scheme and host that your outermost proxy saw, or a fixed
 * origin. Path and query stay. Another scheme than http or https, or a bad host, is `invalid`.
 *
 * @example
 * ```ts
 * import { publicUrl } from "reheader";
 *
 * publicUrl({ trust: ["10.0.0.0/8"], hosts: ["shop.example"] });
 * publicUrl("https://shop.example");
 * ```
 */
export function publicUrl<Context = unknown>(
  options: PublicUrlOptions<Context> | string | URL,
  ...extra: never[]
): Rule<Context> {
  refuseRules(extra);
  if (typeof options === "string" || options instanceof URL) return fixedOrigin(`${options}`);
  const header = familyOf(options, extra);
  const countHops = hopCounter(options?.trust, header);
  const checkHost = options.hosts === undefined ? undefined : hostChecker(options.hosts);
  const { port: readsPort = false } = options;
  if (typeof readsPort !== "boolean") throw mistake("true or false for port", readsPort);
  const [protoHeader, hostHeader] =
    header === "forwarded" ? [header, header] : ["x-forwarded-proto", "x-forwarded-host"];

  function apply(draft: Draft, sent: Source, hops: number): void {
    const [proto, host] = hops > 0 ? reported(sent, header, hops) : [];
    const needsPort = readsPort && hops > 0 && !/:\d+$/.test(host ?? "");
    const port = needsPort ? reportedPort(sent, hops) : undefined;
    if (proto && !/^(http|ws)s?$/i.test(proto)) throw invalidHeader(protoHeader);
    const own = (): URL => parseUrl(draft.url ?? draft.head.url);
    if (!proto && !host && !port) {
      // With an absolute-form target the two can differ, and a handler may read either.
      checkHost?.(own().host, own().protocol, "host");
      checkHost?.(draft.get("host") ?? own().host, own().protocol, "host");
      return;
    }
    const scheme = proto?.replace(/^ws/i, "http") || own().protocol.slice(0, -1);
    const source = host ? hostHeader : "host";
    const origin = parseOrigin(scheme, host || own().host, source);
    if (port) origin.port = port;
    checkHost?.(origin.host, origin.protocol, source);
    moveTo(draft, origin);
  }

  const sources = [hostHeader, protoHeader, ...(readsPort ? [X_FORWARDED_PORT] : [])];
  const fills = sources.map((name) => [WHOLE_URL, name] as const);
  return defineRule<Context>({ label: "publicUrl", fills }, (draft, input) =>
    after(input, countHops(input), (hops) => apply(draft, sentBy(input), hops)),
  );
}
