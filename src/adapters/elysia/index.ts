import type { AnyElysia, Elysia } from "elysia";
import { type Draft, isChanged } from "../../core/draft.js";
import { Input } from "../../core/input.js";
import { mistake } from "../../core/mistakes.js";
import { serverError } from "../../core/problem.js";
import type { Rules } from "../../core/types.js";
import { type Fills, widenVary } from "../../core/vary.js";
import { addressOf, buildCopy, openDraft, tellServer } from "../../delivery/copy/any-server.js";
import { type AdapterOptions, andThen, createGuard, refuseHandler } from "../../delivery/guard.js";
import { recall, remember, resume } from "../../delivery/history.js";

/** The app's server. It is `null` unless the app was started with `listen`. */
type Server = Elysia["server"];

/** What `onRequest` gets. Elysia parses the query later, from `url` after the index `qi`. */
interface RequestContext {
  request: Request;
  url?: string;
  qi?: number;
  readonly server?: Server;
  readonly set: { status?: unknown };
}

const WITHOUT_AOT =
  'reheader/elysia needs aot, without which Elysia reads the client\'s request whatever a hook does. Wrap app.fetch with reheader from "reheader" instead.';

const TOO_OLD =
  "reheader/elysia needs Elysia 1.4.32 or later. This version lets Bun answer some routes before any hook runs.";

/**
 * Whether `listen` hands Bun the routes with a fixed answer without a look at the `onRequest` hooks.
 * An app does not tell its version, and a plugin in a group cannot reach those routes to withhold them.
 */
function skipsHooks(app: AnyElysia): boolean {
  const listen = String((app["~adapter"] ?? app).listen);
  return /\.router\.(response|static)\b/.test(listen) && !/\.event\.request\b/.test(listen);
}

/** Elysia only logs the error of a plugin that it loads lazily, and would serve on without rules. */
function refuse(app: AnyElysia, message: string): never {
  const error = new TypeError(message);
  const fetch = (): Response => serverError(error, "The request could not be checked.");
  app.onRequest(fetch).compile();
  function withholdRoutes(): void {
    // This app may be a part of one that we cannot reach, so end the process as an eager plugin does.
    if (!app.server) throw error;
    app.server.reload({ fetch, routes: {} });
  }
  if (message === TOO_OLD) app.modules.then(() => Object(setTimeout(withholdRoutes)).unref());
  throw error;
}

/** Elysia reads a function's source to learn what it uses, and to tell it from others. */
function withSource<Fn extends object>(fn: Fn, source: string): Fn {
  return Object.assign(fn, { toString: () => source });
}

function locate(draft: Draft, server: Server): string | undefined {
  return addressOf(draft, server ?? undefined);
}

let wrappers = 0;

/** No hook sees every response, so this takes the private `wrap`. */
function widenEveryVary(app: AnyElysia, fills: Fills): void {
  if (typeof app.wrap !== "function") {
    refuse(app, "This version of Elysia cannot have Vary widened. Pass { vary: false }.");
  }
  const wrapper = (handle: (request: Request) => unknown) => (request: Request) =>
    andThen(handle(request), (response) => widenVary(response, fills, request));
  app.wrap(withSource(wrapper, `reheader ${wrappers++} ${fills}`));
}

/**
 * An Elysia plugin that applies the rules to every route of the app, wherever it is added.
 * `input.context` is the server.
 *
 * @example
 * ```ts
 * import { Elysia } from "elysia";
 * import { alias } from "reheader";
 * import { reheader } from "reheader/elysia";
 *
 * new Elysia()
 *   .use(reheader([alias("customer-key", "custmer-key")]))
 *   .get("/", ({ headers }) => headers["customer-key"])
 *   .listen(3000);
 * ```
 */
export function reheader(
  rules: Rules<Server>,
  options?: AdapterOptions<Server>,
  ...extra: never[]
): (app: AnyElysia) => Elysia {
  const guard = createGuard(rules, options, extra);
  refuseHandler(options, "Write new Elysia().use(reheader(rules)).");
  // Several parts of an app may use the same plugin, and Elysia then calls its hook once for each.
  const seen = new WeakSet<RequestContext>();

  async function apply(context: RequestContext): Promise<Response | undefined> {
    const { request, server = null } = context;
    const env = server ?? undefined;
    const last = recall(context);
    const opened = last ? resume(request, last) : openDraft(request, env);
    const rejection = await guard.check(new Input(opened, server, locate), {
      reopen: () => resume(request, opened.earlier),
      show(draft) {
        if (!isChanged(draft)) return;
        remember(context, draft);
        context.request = buildCopy(draft, env, true);
        tellServer(draft, env);
        if (!draft.url || context.url === undefined) return;
        context.url = draft.url;
        context.qi = draft.url.indexOf("?");
      },
    });
    if (context.url === undefined || context.qi === undefined) throw new TypeError(WITHOUT_AOT);
    return rejection;
  }

  async function onRequest(context: RequestContext): Promise<Response | undefined> {
    if (seen.has(context)) return undefined;
    seen.add(context);
    try {
      return await apply(context);
    } catch (error) {
      // Elysia would answer an error from this hook with the status 200.
      context.set.status = 500;
      throw error;
    }
  }
  // From the real source, Elysia would conclude that every route must have its body parsed.
  withSource(onRequest, "async ({ server }) => { return server }");

  return (app) => {
    if (typeof app?.onRequest !== "function") {
      throw mistake("an Elysia app", app, "This is a plugin: write app.use(reheader(rules)).");
    }
    if (skipsHooks(app)) refuse(app, TOO_OLD);
    if (app.config.aot === false) refuse(app, WITHOUT_AOT);
    if (guard.fills.length > 0) widenEveryVary(app, guard.fills);
    return app.onRequest(onRequest);
  };
}

export type { AdapterOptions };
