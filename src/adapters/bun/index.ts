import { build } from "../../core/copy.js";
import { firstDraft } from "../../core/draft.js";
import { mistake, refuseRules } from "../../core/mistakes.js";
import type { Rules } from "../../core/types.js";
import { facade } from "../common/facade.js";
import type { AdapterOptions, Answer } from "../common/gate.js";
import { createStep, type HandlerStep } from "../common/step.js";
import { acceptCopies, keepRoute } from "../hosts/bun.js";
import type { BunHandler, BunServer, ServeOptions } from "./types.js";

type Wrap = (options: ServeOptions) => ServeOptions;

const METHODS = ["GET", "POST", "PUT", "DELETE", "PATCH", "HEAD", "OPTIONS", "TRACE", "CONNECT"];

/** Marks the handlers of wrapped options, and on a server holds what wraps its next options. */
const WRAP: unique symbol = /* @__PURE__ */ Symbol.for("reheader.wrap");

type Marked = { [WRAP]?: Wrap };

/** The rules of each handler that was wrapped by itself. */
const rulesOf: WeakMap<BunHandler, unknown> = /* @__PURE__ */ new WeakMap();

function wrapHandler(step: HandlerStep<BunServer>, handler: BunHandler, wrap?: Wrap): BunHandler {
  const wrapped: BunHandler & Marked = function (request, server) {
    acceptCopies(server);
    if (wrap && server) guardReload(server, wrap);
    return step(request, server, (next) => handler.call(this, next, server));
  };
  if (wrap) wrapped[WRAP] = wrap;
  return wrapped;
}

/** Makes `server.reload` keep the rules in front of the handlers that it installs. */
function guardReload(server: BunServer & Marked, wrap: Wrap): void {
  if (server[WRAP] === wrap) return;
  if (!server[WRAP]) {
    const native = server.reload;
    const value = (options: ServeOptions): BunServer =>
      native.call(server, (server[WRAP] as Wrap)(options));
    Object.defineProperty(server, "reload", { value, configurable: true, writable: true });
  }
  Object.defineProperty(server, WRAP, { value: wrap, configurable: true });
}

/** Wraps every function in the options that Bun calls with a request. Static routes have none. */
function wrapOptions(
  options: ServeOptions,
  wrap: (handler: BunHandler) => BunHandler,
): ServeOptions {
  const handler = (value: unknown): unknown =>
    typeof value === "function" ? wrap(value as BunHandler) : value;
  const route = (value: unknown): unknown => {
    const map = Object(value) as Record<string, unknown>;
    const methods = METHODS.filter((method) => typeof map[method] === "function");
    if (typeof value === "function" || methods.length === 0) return handler(value);
    return facade(map, Object.fromEntries(methods.map((name) => [name, handler(map[name])])));
  };

  const replacements: Record<string, unknown> = {};
  if (options.fetch) replacements.fetch = handler(options.fetch);
  // `static` is the older name of `routes`. A framework's array of routes is not for Bun.
  for (const key of ["routes", "static"]) {
    const routes = (options as Record<string, unknown>)[key];
    if (!routes || typeof routes !== "object" || Array.isArray(routes)) continue;
    const entries = Object.entries(routes).map(([path, value]) => [path, route(value)]);
    replacements[key] = Object.fromEntries(entries);
  }
  return facade(options, replacements);
}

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
  handler: (this: Server, request: Req, server: Server) => Result,
  options?: AdapterOptions<BunServer>,
): (request: Req, server: Server) => Answer<Result>;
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
): NoInfer<Options>;
export function reheader(
  rules: Rules<BunServer>,
  target: BunHandler | ServeOptions,
  options?: AdapterOptions<BunServer>,
  ...extra: never[]
): unknown {
  const step = createStep(
    rules,
    options,
    {
      locate: (draft, server) => server?.requestIP(firstDraft(draft).request)?.address,
      build: (draft) => keepRoute(build(draft), draft.request),
    },
    extra,
  );
  refuseRules(target);
  if (typeof target === "function") {
    const wrapped = wrapHandler(step, target);
    rulesOf.set(wrapped, rules);
    return wrapped;
  }
  if (!target?.fetch && !target?.routes) {
    throw mistake("a handler, or options with fetch or routes", target);
  }

  // A reload with options that were wrapped anew brings its own rules, and gets no second set.
  const rewrap: Wrap = (next) =>
    wrapOptions(next, (handler) =>
      WRAP in handler || rulesOf.get(handler) === rules
        ? handler
        : wrapHandler(step, handler, rewrap),
    );
  return wrapOptions(target, (handler) => wrapHandler(step, handler, rewrap));
}

export type { BunServer, BunSocket, RouteRequest, ServeOptions } from "./types.js";
export type { AdapterOptions };
