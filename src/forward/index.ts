import { Draft } from "../core/draft.js";
import { flatten, run } from "../core/engine.js";
import { isHeaderError } from "../core/errors.js";
import type { Input } from "../core/input.js";
import { problem } from "../core/problem.js";
import { inputFor } from "../core/rewrite.js";
import type { Send } from "../core/send.js";
import { listOf } from "../core/text.js";
import type { RequestLike, Rules } from "../core/types.js";
import { parseUrl } from "../core/url.js";
import { fillsOf, widenVary } from "../core/vary.js";
import { clientOrigin } from "../rules/proxy/client-origin.js";
import { isForbidden } from "../runtimes/request.js";
import { askForCodings } from "./codings.js";
import { Deadline } from "./deadline.js";
import { settleHost } from "./host.js";
import { countHop } from "./max-forwards.js";
import { assertForwardOptions, type ForwardOptions, parsePrefix } from "./options.js";
import { relay } from "./relay.js";
import { namesPlaces, relocate } from "./relocate.js";
import { stripHop } from "./strip.js";
import { below, parseUpstream, pathOf, targetOf } from "./target.js";
import { transportFor } from "./transports/index.js";
import type { Answer } from "./transports/transport.js";

export type { ForwardOptions };

const NO_HOST =
  "preserveHost cannot work on this runtime, or with this fetch. Use forwarded() among the rules, which tells the upstream the host in x-forwarded-host.";

/** Not `href`, which an old URL parser refuses to give for some paths. */
const textOf = ({ origin, pathname, search }: URL): string => origin + pathname + search;

function notImplemented(what: string): Response {
  return problem({ status: 501, detail: `This gateway cannot forward ${what}.` });
}

/** The answer when the upstream gave none that can be relayed. */
async function failure<Context>(
  error: unknown,
  isLate: boolean,
  input: Input,
  { onError }: ForwardOptions<Context>,
): Promise<Response> {
  // The `fetch` may be a `reheaderFetch` with checks of its own.
  if (isHeaderError(error)) return error.toResponse();
  if (!isLate && input.request.signal?.aborted) throw error;
  if (error instanceof TypeError && error.message.startsWith("Illegal invocation")) {
    const advice = "Pass (request) => binding.fetch(request) as the fetch option.";
    throw new TypeError(`The binding's fetch has lost its this. ${advice}`, { cause: error });
  }
  const answer = (await onError?.(error, input as Input<Context>)) as Response | undefined;
  // By shape, as it may be npm undici's. A logger's result is not an answer.
  if (typeof answer?.status === "number" && "bodyUsed" in answer) return answer;
  // The cause can name internal hosts, so the client is not told.
  return isLate
    ? problem({ status: 504, detail: "The upstream did not answer in time." })
    : problem({ status: 502, detail: "The upstream did not answer." });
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
 * const rules = [set("x-tenant", "acme")];
 * export const handler = (request: Request) =>
 *   forward(request, "http://orders.internal/v1", rules, { stripPrefix: "/api", relocate: true });
 * ```
 */
export async function forward<Context = unknown>(
  request: RequestLike,
  upstream: string | URL,
  rules: Rules<NoInfer<Context>> = [],
  options: ForwardOptions<Context> = {},
  ...extra: never[]
): Promise<Response> {
  assertForwardOptions(options, extra);
  const prefix = parsePrefix(options.stripPrefix);
  const draft = new Draft(request);
  const service = parseUpstream(upstream);
  const steps = flatten(rules);
  const input = inputFor(draft, options);
  const upgrade = draft.get("upgrade");
  const isUpgrade = upgrade !== null && listOf(upgrade).includes("websocket");
  let url: URL;
  let path: string | undefined;
  try {
    ({ url } = input);
    const sent = textOf(url);
    path = below(prefix, pathOf(url));
    if (path === undefined) return problem({ status: 404, detail: "No service has this path." });
    stripHop(draft, input);
    const pending = run(steps, draft, input);
    if (pending) await pending;
    // A callback can change `input.url`, which must not move the call.
    if (draft.url || textOf(url) !== sent) url = parseUrl(draft.url ?? request.url);
  } catch (error) {
    if (isHeaderError(error)) return error.toResponse();
    throw error;
  }
  const { method } = request;
  const final = countHop(draft, method, url);
  if (final) return final;
  settleHost(draft, url, options.preserveHost);
  const needs = { decoding: options.decode ?? true, host: draft.get("host") !== null };
  const transport = transportFor(draft.request, options.fetch as Send | undefined, needs);
  if (isUpgrade && !transport.carriesWebSockets) return notImplemented("a WebSocket");
  if (isForbidden(method)) return notImplemented(`the method ${method}`);
  if (isUpgrade) draft.write("upgrade", "websocket");
  if (options.preserveHost && !transport.canSendHost(service)) throw new TypeError(NO_HOST);

  const asked = askForCodings(draft, transport, needs.decoding);
  const deadline = options.timeout ? new Deadline(options.timeout) : undefined;
  const send = await transport.prepare({
    draft,
    upstream: service,
    path: targetOf(service, path, url.search),
    keepsEncoding: asked.keepsEncoding,
    deadline,
  });

  let answer: Answer | undefined;
  try {
    answer = await (deadline ? deadline.race(send()) : send());
    if (answer.response.status === 101) return answer.response;
    const response = relay(answer, draft, asked);
    if (options.relocate && namesPlaces(response.headers)) {
      const client = clientOrigin(draft, url);
      relocate(response.headers, { upstream: service, url: client, prefix, sent: draft });
    }
    return widenVary(response, fillsOf(steps), draft.head);
  } catch (error) {
    answer?.response.body?.cancel().catch(() => {});
    return failure(error, !!deadline?.hasPassed, input, options);
  }
}
