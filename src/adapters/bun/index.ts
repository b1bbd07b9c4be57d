import { build } from "../../core/copy.js";
import { firstDraft } from "../../core/draft.js";
import { mistake, refuseRules } from "../../core/mistakes.js";
import type { Rules } from "../../core/types.js";
import { withAttachments } from "../../delivery/copy/attachments.js";
import { type CopyOptions, deliverCopies } from "../../delivery/copy/index.js";
import { type AdapterOptions, type Answer, createGuard } from "../../delivery/guard.js";
import { remember } from "../../delivery/history.js";
import { keepRoute, scopeOf } from "../../runtimes/bun/server.js";
import type { BunHandler, BunServer, ServeOptions } from "./types.js";
import { wrapHandler, wrapServer } from "./wrappers.js";

type Carrying<Data> = { websocket?: { open?(socket: { data: Data }): unknown } };

const BUN: CopyOptions<BunServer> = {
  locate: (draft, server) => server?.requestIP(firstDraft(draft).request)?.address,
  copy(draft) {
    if (draft.trust) remember(scopeOf(firstDraft(draft).request), draft);
    return withAttachments(keepRoute(build(draft), draft.request), draft);
  },
};

/**
 * Puts the rules in front of one handler. `input.context` is the server.
 *
 * @example
 * ```ts
 * import { remove } from "reheader";
 * import { reheader } from "reheader/bun";
 *
 * Bun.serve({ fetch: reheader([remove("x-internal-*")], () => new Response("hello")) });
 * ```
 */
export function reheader<Req extends Request = Request, Server = BunServer, Result = Response>(
  rules: Rules<BunServer>,
  // Nothing fits the second part. It types what options return, which the first overload settles.
  handler: ((this: Server, request: Req, server: Server) => Result) | (ServeOptions & { _: never }),
  options?: AdapterOptions<BunServer>,
): (request: Req, server: Server | BunServer) => Answer<Result>;
/**
 * Puts the rules in front of `fetch` and of every handler in `routes`. Static routes run no rules.
 * `input.context` is the server.
 *
 * @example
 * ```ts
 * import { alias } from "reheader";
 * import { reheader } from "reheader/bun";
 *
 * Bun.serve(
 *   reheader([alias("customer-key", "custmer-key")], {
 *     routes: { "/users/:id": (request) => new Response(request.params.id) },
 *   }),
 * );
 * ```
 */
export function reheader<Options extends object, Data = unknown, Path extends string = never>(
  rules: Rules<BunServer<NoInfer<Data>>>,
  serveOptions: Options & ServeOptions<Data, Path>,
  options?: AdapterOptions<BunServer<NoInfer<Data>>>,
  // Always `Options`. The other branch only lets `Bun.serve<Data>(...)` around the call give `Data`.
): [Data] extends [never] ? NoInfer<Options> & Carrying<Data> : NoInfer<Options>;
export function reheader(
  rules: Rules<BunServer>,
  target: BunHandler | ServeOptions,
  options?: AdapterOptions<BunServer>,
  ...extra: never[]
): unknown {
  const deliver = deliverCopies(createGuard(rules, options, extra), BUN);
  refuseRules(target);
  if (typeof target === "function") return wrapHandler({ rules, deliver }, target);
  if (!target?.fetch && !target?.routes) {
    throw mistake("a handler, or options with fetch or routes", target);
  }
  if ("requestIP" in Object((target as { server?: unknown }).server ?? target)) refuseServer();
  const wrapped = wrapServer({ rules, deliver }, target);
  return "listen" in target
    ? Object.defineProperty(wrapped, "listen", { value: refuseServer })
    : wrapped;
}

/** A server that runs already, or that an app starts by itself, calls the unwrapped handlers. */
function refuseServer(): never {
  throw new TypeError(
    'This server would skip the rules. Write Bun.serve(reheader(rules, options)), or use "reheader/elysia".',
  );
}

export type { BunHandler, BunServer, BunSocket, RouteRequest, ServeOptions } from "./types.js";
export type { AdapterOptions, Answer };
