// `event.fetch` passes on the cookies and the `authorization` that the client sent, and sends a
// request for the app's own routes through the hooks again.

import type { RequestEvent } from "@sveltejs/kit";
import type { RequestState } from "../../delivery/in-place/index.js";
import { cookieHeader, wereReread } from "./cookies.js";

/** Where a call of `event.fetch` was made. */
interface Caller {
  readonly event: RequestEvent;
  readonly state: RequestState;
  /** Whether it was made with `credentials: "omit"`. */
  readonly anonymous: boolean;
}

const callers: WeakMap<Request, Caller> = /* @__PURE__ */ new WeakMap();

/** It is unknown if `handleFetch` has replaced the request. The rules then see only that request. */
export function callerOf({ request, isSubRequest }: RequestEvent): Caller | undefined {
  return isSubRequest ? callers.get(request) : undefined;
}

/** Adds the rules' credentials wherever SvelteKit would have added the client's. */
function addCredentials({ url, headers }: Request, event: RequestEvent): void {
  const { origin, hostname } = new URL(url);
  if (!`.${hostname}`.endsWith(`.${event.url.hostname}`)) return;
  const cookie = cookieHeader(event.cookies, headers.get("cookie"));
  if (cookie) headers.set("cookie", cookie);
  const authorization = event.request.headers.get("authorization");
  if (authorization && origin === event.url.origin && !headers.has("authorization")) {
    headers.set("authorization", authorization);
  }
}

/** Workers know neither field, so SvelteKit must find them on the request itself. */
function withFields(request: Request, fields: Pick<RequestInit, "mode" | "credentials">): Request {
  for (const key of ["mode", "credentials"] as const) {
    const value = fields[key];
    if (value && request[key] !== value) Object.defineProperty(request, key, { value });
  }
  return request;
}

export function fetchFor(
  event: RequestEvent,
  state: RequestState,
  inner: typeof fetch,
): typeof fetch {
  async function send(info: RequestInfo | URL, init?: RequestInit): Promise<Response> {
    // SvelteKit ignores `init` beside a Request.
    let request =
      info instanceof Request
        ? info
        : withFields(new Request(new URL(info, event.url), init), init ?? {});
    // The `fetch` of a later reheader middleware has seen to it.
    if (callers.get(request)?.state === state) return inner(request);

    const anonymous = request.credentials === "omit";
    if (!anonymous && wereReread(event.cookies)) {
      // Nothing else keeps SvelteKit from adding the cookies that it has parsed.
      const { mode, referrer, referrerPolicy } = request;
      const fields = { mode, credentials: "omit" } as const;
      request = withFields(new Request(request, { ...fields, referrer, referrerPolicy }), fields);
      addCredentials(request, event);
    }
    callers.set(request, { event, state, anonymous });
    return inner(request);
  }
  return (info, init) => {
    const response = send(info, init);
    // As in SvelteKit, a promise that `load` streams may fail before anything awaits it.
    response.catch(() => {});
    return response;
  };
}
