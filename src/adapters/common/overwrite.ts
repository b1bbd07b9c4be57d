// Edits requests in place. A framework keeps the request that it was given for its error pages and
// its own helpers, and a middleware cannot make it take a copy instead.
import { applyEdits, rebuild } from "../../core/copy.js";
import { BUILT_FROM, type Draft, type Rewritten } from "../../core/draft.js";
import { parseUrl } from "../../core/url.js";
import { keepAlive } from "../../runtimes/request.js";
import { moveUrl } from "./moved-url.js";
import { copyIfSpent } from "./spent.js";

/** Gives a copy the request's link to the rules that have run on it. */
export function linked<Copy extends Request>(copy: Copy, request: Rewritten): Copy {
  return Object.assign(copy, { [BUILT_FROM]: request[BUILT_FROM] });
}

/** A copy of what the request shows. If its body was read, the copy's counts as read too. */
function copyOf(request: Request): Request {
  const copy = copyIfSpent(request) ?? rebuild(request, undefined, request.body);
  keepAlive(copy, request);
  return copy;
}

/** The requests whose properties show something other than the state behind them. */
const masked: WeakSet<Request> = /* @__PURE__ */ new WeakSet();

function mask(request: Request, key: "headers" | "url", value: unknown): void {
  Reflect.defineProperty(request, key, { value, configurable: true });
  if (masked.has(request)) return;
  masked.add(request);
  const { clone } = request;
  Object.defineProperty(request, "clone", {
    configurable: true,
    value: () => rebuild(request, undefined, clone.call(request).body),
  });
}

/** The request, or a copy if `fetch(request)` would bring back what the rules changed. */
export function unmasked(request: Request): Request {
  return masked.has(request) ? linked(copyOf(request), request) : request;
}

/** Makes each request show the draft's result. The draft goes on showing what the rules read. */
export function overwrite(draft: Draft, requests: Iterable<Rewritten>): void {
  const sent = rebuild(draft.request, undefined, null);
  Object.assign(draft, { head: sent, source: sent.headers });

  for (const request of requests) {
    try {
      applyEdits(request.headers, draft);
    } catch {
      // The headers of an incoming request are immutable on Deno and on Workers.
      mask(request, "headers", applyEdits(new Headers(request.headers), draft));
    }
    if (draft.url) mask(request, "url", moveUrl(parseUrl(request.url), draft).href);
    request[BUILT_FROM] = draft;
  }
}
