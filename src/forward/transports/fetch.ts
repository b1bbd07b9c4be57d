// What the transports that call a `fetch` have in common. Redirects always go back to the client.
import { applyEdits, assertUnread, build, fieldsOf, isBodiless } from "../../core/copy.js";
import type { Draft } from "../../core/draft.js";
import { type Send, send } from "../../core/send.js";
import type { Awaitable } from "../../core/types.js";
import { responseInit } from "../../runtimes/request.js";
import type { Answer, Call } from "./transport.js";

/** The body to send. If there is none, no header may promise one. */
export function uploadOf(draft: Draft, keepsGetBodies = false): ReadableStream | null {
  const { request } = draft;
  const length = draft.source.get("content-length");
  const isDropped = length === "0" || (isBodiless(request.method) && !keepsGetBodies);
  const upload = isDropped ? null : request.body;
  if (upload || request.bodyUsed) assertUnread(request);
  if (!upload && length !== "0" && draft.get("content-length") !== null) {
    draft.write("content-length", null);
  }
  return upload;
}

/** The upload, which passes through the deadline if there is one. */
export function watchedUploadOf({ draft, deadline }: Call): ReadableStream | null {
  const upload = uploadOf(draft);
  return upload && deadline ? deadline.watch(upload) : upload;
}

/** The `content-length` that is sent. */
export function lengthOf(draft: Draft): number | undefined {
  const length = draft.get("content-length") ?? "";
  return /^\d+$/.test(length) ? Number(length) : undefined;
}

export function signalOf({ draft, deadline }: Call): AbortSignal {
  const { signal } = draft.request;
  return deadline ? deadline.signalAfter(signal) : signal;
}

export const urlOf = ({ upstream, path }: Call): string => upstream.origin + path;

/** Sends a URL and an init, which costs least. `extra` is more of the init. */
export function withInit(
  fetch: Send,
  call: Call,
  body: BodyInit | null,
  extra: object | undefined,
): () => Awaitable<Response> {
  const { draft } = call;
  const { method } = draft.request;
  const headers = applyEdits(new Headers(draft.source as Headers), draft);
  const init = { method, headers, signal: signalOf(call), redirect: "manual" } as const;
  Object.assign(init, body && { body, duplex: "half" }, extra);
  return () => fetch(urlOf(call), init);
}

/** Sends a whole Request, which is what a stub, a wrapper or the `fetch` option expects. */
export function withRequest(
  fetch: Send,
  call: Call,
  body: BodyInit | null,
  extra: object | undefined,
  beside?: RequestInit,
): () => Promise<Response> {
  const { draft } = call;
  const fields = { ...fieldsOf(draft.request, body), signal: signalOf(call) };
  const next = build(draft, new Request(urlOf(call), { ...fields, ...extra, redirect: "manual" }));
  return () => send(fetch, next, beside);
}

/** The reason phrase, if it holds only what one may (RFC 9112 section 4). */
export function reasonOf(statusText: string): string {
  return /^[\t -~\x80-\xff]*$/.test(statusText) ? statusText : "";
}

export function isEmptyStatus(status: number): boolean {
  return status === 204 || status === 205 || status === 304;
}

/** The answer for a response of `fetch`, whose own headers cannot be written. `wrap` gets a body from the network. */
export function answerOf(response: Response, wrap?: (body: ReadableStream) => BodyInit): Answer {
  const { status, statusText, url } = response;
  // Only the same object carries the socket of an upgrade.
  if (status === 101) return { response, isLocal: !url };
  try {
    const init =
      reasonOf(statusText) === statusText
        ? responseInit(response)
        : { status, headers: new Headers(response.headers) };
    const body = isEmptyStatus(status) ? null : response.body;
    const isWrapped = wrap && url && body instanceof ReadableStream;
    return { response: new Response(isWrapped ? wrap(body) : body, init), isLocal: !url };
  } catch (error) {
    response.body?.cancel().catch(() => {});
    throw error;
  }
}
