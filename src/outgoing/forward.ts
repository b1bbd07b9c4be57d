import { assertUnread, build, copyRequest, fieldsOf, isForbidden } from "../core/copy.js";
import { Draft } from "../core/draft.js";
import { flatten, run } from "../core/engine.js";
import { assertFunction, isHeaderError, problem } from "../core/errors.js";
import { inputFor } from "../core/rewrite.js";
import { isDeno, isNode, isWorkerd } from "../core/runtime.js";
import type { RewriteOptions, Rules } from "../core/types.js";
import { fillsOf, listOf, widenVary } from "../core/vary.js";
import { stripHopByHop } from "../rules/proxy.js";
import { remove } from "../rules/remove.js";
import { relay } from "./relay.js";
import { type Send, send } from "./send.js";
import { parseUpstream, targetUrl } from "./target.js";

/** Options of `forward`. */
export interface ForwardOptions<Context = unknown> extends RewriteOptions<Context> {
  /**
   * Sends the request. For a service binding, pass `(request) => env.SERVICE.fetch(request)`.
   * @default the global fetch
   */
  fetch?: ((request: Request) => Response | Promise<Response>) | undefined;
}

const HOP: Rules = [/* @__PURE__ */ stripHopByHop(), /* @__PURE__ */ remove("host", "expect")];

/** Given a Request, Deno's `fetch` sends an upload in chunks though its length is known. */
function platformFetch(request: Request): Promise<Response> {
  return isDeno ? fetch(request.url, fieldsOf(request, request.body)) : fetch(request);
}

function notImplemented(what: string): Response {
  const detail = `This gateway cannot forward ${what}.`;
  return problem({ title: "Not Implemented", status: 501, detail });
}

/** The request for the upstream, from the finished draft. */
function outgoing(draft: Draft, upstream: URL, isUpgrade: boolean): Request {
  const { request } = draft;
  const url = targetUrl(upstream, draft.url ?? request.url);
  if (isUpgrade) draft.write("upgrade", "websocket");
  // Most runtimes drop the body of a GET, and the upstream would wait for it.
  if (!request.body && draft.get("content-length") !== "0") draft.write("content-length", null);
  // Whether Node's fetch decodes zstd depends on its version, so it is not asked for.
  const accepted = listOf(draft.get("accept-encoding")?.replaceAll(" ", ""));
  if (isNode && accepted.some((coding) => coding.startsWith("zstd"))) {
    const others = accepted.filter((coding) => !coding.startsWith("zstd"));
    draft.write("accept-encoding", others.join(", ") || "identity");
  }
  assertUnread(request);
  // Redirects go back to the client. On workerd the URL and the init cannot change in one step.
  const copy = isWorkerd
    ? new Request(copyRequest(request, url), { redirect: "manual" })
    : new Request(url, { ...fieldsOf(request, request.body), redirect: "manual" });
  return build(draft, copy);
}

/**
 * A gateway hop. Strips hop-by-hop headers, `host` and `expect`, applies the rules, and sends the
 * request to the same path and query under `upstream`. Both bodies stream, and redirects come back.
 *
 * A rule's rejection resolves to its problem response, and an unreachable upstream to a 502. A
 * WebSocket upgrade passes through on Workers and is a 501 elsewhere. An abort rejects the promise.
 *
 * @example
 * ```ts
 * import { set } from "reheader";
 * import { forward } from "reheader/forward";
 *
 * export const handler = (request: Request) =>
 *   forward(request, "http://orders.internal/v1", [set("x-tenant", "acme")]);
 * ```
 */
export async function forward<Context = unknown>(
  request: Request,
  upstream: string | URL,
  rules: Rules<NoInfer<Context>> = [],
  options: ForwardOptions<Context> = {},
): Promise<Response> {
  const base = parseUpstream(upstream);
  const { fetch = platformFetch } = options;
  assertFunction(fetch, "fetch");
  const steps = flatten(rules, flatten(HOP));
  const draft = new Draft(request);
  const isUpgrade = listOf(draft.get("upgrade")).includes("websocket");
  try {
    await run(steps, draft, inputFor(draft, options));
  } catch (error) {
    if (isHeaderError(error)) return error.toResponse();
    throw error;
  }
  if (isUpgrade && !isWorkerd) return notImplemented("a WebSocket");
  if (isForbidden(request.method)) return notImplemented(`the method ${request.method}`);

  const next = outgoing(draft, base, isUpgrade);
  try {
    return widenVary(relay(next, await send(fetch as Send, next)), fillsOf(steps), next);
  } catch (error) {
    if (next.signal.aborted) throw error;
    if (error instanceof TypeError && error.message.startsWith("Illegal invocation")) {
      const advice = "Pass (request) => binding.fetch(request) as the fetch option.";
      throw new TypeError(`The binding's fetch has lost its this. ${advice}`, { cause: error });
    }
    // The cause can name internal hosts, so the client is not told.
    return problem({ title: "Bad Gateway", status: 502, detail: "The upstream did not answer." });
  }
}
