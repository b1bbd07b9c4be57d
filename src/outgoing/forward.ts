import { fieldsOf } from "../core/copy.js";
import { Draft } from "../core/draft.js";
import { flatten, run } from "../core/engine.js";
import { isHeaderError } from "../core/errors.js";
import { assertFunction, refuseRules } from "../core/mistakes.js";
import { problem } from "../core/problem.js";
import { inputFor } from "../core/rewrite.js";
import { listOf } from "../core/text.js";
import type { RequestLike, RewriteOptions, Rules } from "../core/types.js";
import { parseUrl } from "../core/url.js";
import { fillsOf, widenVary } from "../core/vary.js";
import { stripHopByHop } from "../rules/hop-by-hop.js";
import { remove } from "../rules/remove.js";
import { carriesWebSockets, chunksRequestBodies } from "../runtimes/fetch.js";
import { isForbidden } from "../runtimes/request.js";
import { hopRequest } from "./hop.js";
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

function platformFetch(request: Request): Promise<Response> {
  return chunksRequestBodies()
    ? fetch(request.url, fieldsOf(request, request.body))
    : fetch(request);
}

function notImplemented(what: string): Response {
  const detail = `This gateway cannot forward ${what}.`;
  return problem({ status: 501, detail });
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
  request: RequestLike,
  upstream: string | URL,
  rules: Rules<NoInfer<Context>> = [],
  options: ForwardOptions<Context> = {},
  ...extra: never[]
): Promise<Response> {
  refuseRules([options, extra]);
  const base = parseUpstream(upstream);
  const { fetch = platformFetch } = options;
  assertFunction(fetch, "fetch");
  const steps = flatten(rules, flatten(HOP));
  const draft = new Draft(request);
  const isUpgrade = listOf(draft.get("upgrade")).includes("websocket");
  let url: string;
  try {
    await run(steps, draft, inputFor(draft, options));
    url = targetUrl(base, parseUrl(draft.url ?? request.url));
  } catch (error) {
    if (isHeaderError(error)) return error.toResponse();
    throw error;
  }
  if (isUpgrade && !carriesWebSockets()) return notImplemented("a WebSocket");
  if (isForbidden(request.method)) return notImplemented(`the method ${request.method}`);
  if (isUpgrade) draft.write("upgrade", "websocket");

  const next = hopRequest(draft, url);
  try {
    const response = relay(next, await send(fetch as Send, next));
    return response.headers.has("vary") ? widenVary(response, fillsOf(steps), next) : response;
  } catch (error) {
    // The `fetch` may be a `reheaderFetch` with checks of its own.
    if (isHeaderError(error)) return error.toResponse();
    if (next.signal.aborted) throw error;
    if (error instanceof TypeError && error.message.startsWith("Illegal invocation")) {
      const advice = "Pass (request) => binding.fetch(request) as the fetch option.";
      throw new TypeError(`The binding's fetch has lost its this. ${advice}`, { cause: error });
    }
    // The cause can name internal hosts, so the client is not told.
    return problem({ status: 502, detail: "The upstream did not answer." });
  }
}
