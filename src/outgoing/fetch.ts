import { build, copyRequest } from "../core/copy.js";
import { Draft } from "../core/draft.js";
import { flatten, run } from "../core/engine.js";
import { viewOf } from "../core/input.js";
import { assertFunction, refuseRules } from "../core/mistakes.js";
import { inputFor } from "../core/rewrite.js";
import type { Rules } from "../core/types.js";
import { losslessInit } from "../runtimes/request.js";
import { type Send, send } from "./send.js";

type Apply = (request: Request) => Promise<Draft>;

function isRequest(input: unknown): input is Request {
  return "bodyUsed" in Object(input);
}

/** A call with a URL. Where it can, it sends the caller's own body, which keeps its length. */
async function fromUrl(
  apply: Apply,
  fetch: Send,
  url: string,
  init: RequestInit,
): Promise<Response> {
  const { body } = init;
  // npm undici's FormData can be encoded only by undici's fetch.
  const foreign = {}.toString.call(body) === "[object FormData]" && !(body instanceof FormData);
  const request = new Request(url, foreign ? { ...init, body: null } : init);
  const draft = await apply(request);

  const next = { ...init, headers: Object.fromEntries(viewOf(draft)) };
  if (Symbol.asyncIterator in Object(body)) {
    // A rule may have cloned the request, which takes over a stream.
    next.body = request.body;
  } else if (body instanceof FormData || (body && draft.edit("content-type"))) {
    // Encoding it again would pick another boundary, or bring a removed content type back.
    if (!foreign) next.body = await request.arrayBuffer();
  }
  return fetch(draft.url ?? url, next);
}

async function fromRequest(
  apply: Apply,
  fetch: Send,
  input: Request,
  init: RequestInit | undefined,
): Promise<Response> {
  // npm undici's Request keeps its body's length only through its own constructor.
  const Own = (
    input instanceof Request ? Request : (input as object).constructor
  ) as typeof Request;
  const request = init ? new Own(input, { ...losslessInit(input), ...init }) : input;
  const draft = await apply(request);
  const next = build(
    draft,
    Own === Request || draft.url ? undefined : new Own(request, losslessInit(request)),
  );
  if (!init) return send(fetch, next);
  const { headers: _headers, body: _body, ...rest } = init;
  const { referrer, referrerPolicy } = next;
  return send(fetch, next, referrer ? { referrer, referrerPolicy, ...rest } : rest);
}

/**
 * A `fetch` that applies the rules to each call. A rejection rejects the promise, and nothing is
 * sent. Rules run once a call: a redirect that `fetch` follows does not pass through them.
 *
 * @param fetch - The global `fetch` at the time of each call, unless given.
 * @example
 * ```ts
 * import { reheaderFetch, set, when } from "reheader";
 *
 * const api = reheaderFetch([
 *   when(({ url }) => url.origin === "https://api.example", [set("authorization", "Bearer t")]),
 * ]);
 * await api("https://api.example/orders");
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
export function reheaderFetch(rules: Rules, fetch?: Send, ...extra: never[]): unknown {
  refuseRules(extra);
  const steps = flatten(rules);
  if (fetch !== undefined) assertFunction(fetch, "fetch");
  const apply: Apply = async (request) => {
    const draft = new Draft(request);
    await run(steps, draft, inputFor(draft));
    return draft;
  };
  const initial = fetch ?? globalThis.fetch;
  async function client(input: Request | string | URL, init?: RequestInit): Promise<Response> {
    // The global may have been replaced since, even by this function.
    const target = fetch || globalThis.fetch === client ? initial : globalThis.fetch;
    // A Request as the init has no own properties to spread.
    if (isRequest(init)) {
      const url = isRequest(input) ? input.url : `${input}`;
      return fromRequest(apply, target, copyRequest(init, url), undefined);
    }
    return isRequest(input)
      ? fromRequest(apply, target, input, init)
      : fromUrl(apply, target, `${input}`, init ?? {});
  }
  // Bun's `fetch` has a `preconnect`.
  return Object.assign(client, initial);
}
