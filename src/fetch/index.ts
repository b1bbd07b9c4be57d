import { unlessAborted } from "../core/abort.js";
import { flatten, run } from "../core/engine.js";
import { assertFunction, mistake, refuseRules } from "../core/mistakes.js";
import type { Send } from "../core/send.js";
import type { Rules } from "../core/types.js";
import { keepWhileRead, tieToBody } from "../runtimes/body.js";
import { type Call, isRequest, membersOf } from "./call.js";
import { follow } from "./follow.js";
import { GlobalFetch, noticeInstalled, type Wrapped } from "./global.js";
import { callWithRequest, copyTo } from "./with-request.js";
import { absolute, callWithUrl } from "./with-url.js";

/** Options of `reheaderFetch`. */
export interface FetchOptions<Fetch = typeof globalThis.fetch> {
  /**
   * The origins whose calls get the rules, such as `"https://api.example"`. It has no default.
   */
  origin: string | URL | readonly (string | URL)[];
  /**
   * Sends each request.
   * @default the global `fetch` at the time of each call
   */
  fetch?: Fetch | undefined;
}

function parseOrigins(origin: unknown): Set<string> {
  refuseRules(origin);
  const origins = [origin].flat().map((item) => {
    const url = typeof item === "string" || item instanceof URL ? absolute(`${item}`) : undefined;
    // A path or a wildcard would look like a limit, or a licence, that it is not.
    const isBare = url?.href === `${url?.origin}/` && !url.host.includes("*");
    return isBare && /^https?:\/\//i.test(`${item}`) ? url.origin : "";
  });
  if (origins.length === 0 || origins.includes("")) {
    throw new TypeError(
      'origin must be an http or https origin with no path, such as "https://api.example", or a list of them.',
    );
  }
  return new Set(origins);
}

function parseOptions(second: unknown): { fetch: Send | undefined; origins?: Set<string> } {
  refuseRules(second);
  if (second === undefined || typeof second === "function") return { fetch: second as Send };
  if (!second || typeof second !== "object") {
    throw mistake("a function for fetch, or { origin, fetch }", second);
  }
  const { origin, fetch } = second as FetchOptions<Send>;
  if (fetch !== undefined) assertFunction(fetch, "fetch");
  return { fetch, origins: parseOrigins(origin) };
}

function readCall(
  input: Request | string | URL,
  init: RequestInit | undefined,
  takesForms: boolean,
): Call {
  if (isRequest(init)) {
    const copy = copyTo(init, isRequest(input) ? input.url : `${input}`);
    // What was put on it counts as members of the init.
    const own = Object.entries(init).filter(([key]) => !(key in copy));
    return callWithRequest(copy, own.length > 0 ? Object.fromEntries(own) : undefined);
  }
  const members = init ? membersOf(init) : undefined;
  return isRequest(input)
    ? callWithRequest(input, members)
    : callWithUrl(`${input}`, members ?? {}, takesForms);
}

/**
 * A `fetch` that applies the rules to each call. A rejection rejects the promise, and nothing is
 * sent. Rules run once a call: a redirect that `fetch` follows does not pass through them, and
 * takes what they wrote along. For a credential, use the form with `origin`.
 *
 * @param fetch - The global `fetch` at the time of each call, unless given.
 * @example
 * ```ts
 * import { reheaderFetch, setDefault } from "reheader";
 *
 * const client = reheaderFetch([setDefault("accept", "application/json")]);
 * await client("https://api.example/orders");
 * ```
 */
export function reheaderFetch(
  rules: Rules,
  fetch?: typeof globalThis.fetch,
): typeof globalThis.fetch;
/** The same over a `fetch` with types of its own, such as npm undici's. */
export function reheaderFetch<Input = Request | string | URL, Init = RequestInit, Res = Response>(
  rules: Rules,
  fetch: (input: Input, init?: Init) => Res | Promise<Res>,
): (input: Input, init?: Init) => Promise<Res>;
/**
 * A `fetch` that applies the rules only to calls to `origin`. What they wrote never follows a
 * redirect to another origin.
 *
 * @example
 * ```ts
 * import { reheaderFetch, set } from "reheader";
 *
 * const api = reheaderFetch([set("x-api-key", "k1")], { origin: "https://api.example" });
 * await api("https://api.example/orders");
 * ```
 */
export function reheaderFetch(rules: Rules, options: FetchOptions): typeof globalThis.fetch;
/** The same over a `fetch` with types of its own, such as npm undici's. */
export function reheaderFetch<Input = Request | string | URL, Init = RequestInit, Res = Response>(
  rules: Rules,
  options: FetchOptions<(input: Input, init?: Init) => Res | Promise<Res>>,
): (input: Input, init?: Init) => Promise<Res>;
export function reheaderFetch(rules: Rules, second?: unknown, ...extra: never[]): unknown {
  refuseRules(extra);
  const steps = flatten(rules);
  const { fetch, origins } = parseOptions(second);
  noticeInstalled();
  const global = fetch ? undefined : new GlobalFetch(client);
  const isGlobal = !fetch || fetch === globalThis.fetch;

  // Hono's `app.request` takes more arguments than `fetch` does.
  async function client(
    input: Request | string | URL,
    init?: RequestInit,
    ...rest: unknown[]
  ): Promise<Response> {
    const wrapped = (fetch ?? global?.forCall()) as Wrapped;
    const start = origins && absolute(isRequest(input) ? input.url : `${input}`);
    if (origins && !origins.has(start?.origin as string)) return wrapped(input, init, ...rest);

    const call = readCall(input, init, isGlobal);
    const { draft } = call;
    const pending = run(steps, draft, call.input);
    await (pending && unlessAborted(pending, call.signal));
    const follows = !!start && draft.request.redirect === "follow";
    const outgoing = await call.finish(follows);
    const target: Send = rest.length > 0 ? (first, next) => wrapped(first, next, ...rest) : wrapped;
    const response = await (follows
      ? follow(target, outgoing, draft.url ? new URL(draft.url) : start, draft)
      : outgoing.send(target));
    // An abort passes through each Request, from the caller's to the last copy.
    const hasRequest = isRequest(input) || isRequest(init);
    keepWhileRead(hasRequest ? [input, init, outgoing] : undefined, response);
    if (hasRequest) tieToBody(response);
    return response;
  }
  // Bun's `fetch` has a `preconnect`.
  return Object.assign(client, fetch ?? globalThis.fetch);
}
