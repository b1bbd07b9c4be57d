import type { NextFetchEvent, NextMiddleware, NextRequest } from "next/server.js";
import type { Draft } from "../../core/draft.js";
import { mistake, refuseRules } from "../../core/mistakes.js";
import { serverError } from "../../core/problem.js";
import type { Rules } from "../../core/types.js";
import { widenVary } from "../../core/vary.js";
import { type AdapterOptions, createGuard } from "../../delivery/guard.js";
import { recall, remember } from "../../delivery/history.js";
import { clearInPlace, deliverInPlace, stateOf } from "../../delivery/in-place/index.js";
import { handOn } from "./hand-on.js";
import { forMiddleware, refresh } from "./request.js";
import { versionError } from "./version.js";

/** What callbacks get as `input.context`. */
export interface NextContext {
  /** The second argument of a middleware, with `waitUntil`. */
  event: NextFetchEvent;
}

type Result = ReturnType<NextMiddleware>;

/** Middleware as libraries type it, which is not always as Next does. */
type LibraryMiddleware<Req> =
  | ((request: Req, event: NextFetchEvent) => Result)
  // What Auth.js makes of a function is typed as a route handler.
  | ((request: Req, context: { params: never }) => Result)
  // Its `auth` is middleware too, though no overload says so.
  | ((() => Promise<unknown>) & ((middleware: NextMiddleware) => NextMiddleware));

/** Whether any rules have taken away or replaced something that the client sent. */
function hidesInput(last: Draft | undefined): boolean {
  for (let draft = last; draft; draft = draft.earlier) {
    const { source } = draft;
    if (draft.url) return true;
    for (const name of source.keys()) if (draft.get(name) !== source.get(name)) return true;
  }
  return false;
}

/**
 * Next.js middleware that applies the rules, then runs your own middleware if you give one. Pages,
 * route handlers and server actions get the result. `input.context` is `{ event }`.
 *
 * @example
 * ```ts
 * // proxy.ts, or middleware.ts before Next.js 16
 * import { alias } from "reheader";
 * import { reheader } from "reheader/next";
 *
 * export default reheader([alias("customer-key", "custmer-key")]);
 * ```
 */
export function reheader(
  rules: Rules<NextContext>,
  middleware?: NextMiddleware,
  options?: AdapterOptions<NextContext>,
  ...extra: never[]
): NextMiddleware;
/** The same, around a library's middleware, such as Auth.js's `auth` or `auth(middleware)`. */
export function reheader<Req extends NextRequest = NextRequest>(
  rules: Rules<NextContext>,
  middleware: LibraryMiddleware<Req>,
  options?: AdapterOptions<NextContext>,
  ...extra: never[]
): (request: Req, event: NextFetchEvent) => Result;
export function reheader(
  rules: Rules<NextContext>,
  middleware?: unknown,
  options?: AdapterOptions<NextContext>,
  ...extra: never[]
): NextMiddleware {
  const guard = createGuard(rules, options, extra);
  refuseRules(middleware);
  if (middleware != null && typeof middleware !== "function") {
    const cure = "For options alone, write reheader(rules, undefined, options).";
    throw mistake("a function for the middleware", middleware, cure);
  }
  if (typeof options === "function") {
    throw mistake("options", options, "Call your second middleware from the first.");
  }

  return async function reheaderMiddleware(request, event) {
    if (!request?.nextUrl) {
      const cure = "Export reheader(rules) from proxy.ts or middleware.ts.";
      throw mistake("a NextRequest", request, cure);
    }
    const state = stateOf(event ?? request);
    try {
      const refusal = await versionError();
      if (refusal) {
        remember(state, clearInPlace(guard, request));
        throw refusal;
      }
      // The edits are made in place because `headers()` and `onRequestError` read Next's request.
      const rejection = await deliverInPlace(guard, {
        request,
        context: { event },
        state,
        show(draft) {
          for (const held of state.held) refresh(held as NextRequest, draft);
        },
      });
      // `onReject` may answer with a rewrite, which runs a page.
      if (rejection) return handOn(rejection, request);

      const rewritten = forMiddleware(request);
      state.held.add(rewritten);
      const result = await (middleware as NextMiddleware | undefined)?.(rewritten, event);
      return widenVary(handOn(result, rewritten), guard.fills, rewritten);
    } catch (error) {
      if (!hidesInput(recall(state))) throw error;
      // Next would render its error page from the client's own request.
      return serverError(error);
    }
  };
}

export type { AdapterOptions };
