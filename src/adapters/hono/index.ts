import type { Context, Env, MiddlewareHandler, Next } from "hono";
import { rebuild } from "../../core/copy.js";
import { Draft } from "../../core/draft.js";
import { flatten, scrub } from "../../core/engine.js";
import { assertFunction, mistake, refuseRules } from "../../core/mistakes.js";
import type { Rules } from "../../core/types.js";
import { facade } from "../common/facade.js";
import type { AdapterOptions } from "../common/gate.js";
import { createStep } from "../common/step.js";
import { anyHost } from "../hosts/any.js";
import { upgradable } from "../hosts/deno.js";

/**
 * After a validator the body lives only in Hono's cache, where `c.req.json()` finds it. The copy's
 * body is spent too, so that `cloneRawRequest` turns to the cache and nobody reads an empty one.
 */
function copyIfSpent({ request, url }: Draft): Request | undefined {
  // A GET is not asked for its body, which would make @hono/node-server build a whole Request.
  if (!request.bodyUsed && (request.method === "GET" || !request.body?.locked)) return undefined;
  const copy = rebuild(request, url, new Uint8Array(1));
  copy.body?.getReader().read();
  return copy;
}

/** Hono's setter would merge the old response's headers over the new one's. */
function replaceResponse(c: Context, response: Response | undefined): void {
  c.res = undefined;
  if (response) c.res = response;
}

/**
 * Hono middleware that applies the rules to `c.req`. `input.context` is Hono's `c`.
 *
 * @example
 * ```ts
 * import { Hono } from "hono";
 * import { alias } from "reheader";
 * import { reheader } from "reheader/hono";
 *
 * const app = new Hono();
 * app.use(reheader([alias("customer-key", "custmer-key")]));
 * app.get("/", (c) => c.text(c.req.header("customer-key") ?? "nobody"));
 * ```
 */
export function reheader(
  rules: Rules<Context>,
  options?: AdapterOptions<Context>,
): MiddlewareHandler;
/**
 * The same, with the app's bindings and variables typed in callbacks.
 *
 * @example
 * ```ts
 * import { Hono } from "hono";
 * import { trusted } from "reheader";
 * import { reheader } from "reheader/hono";
 *
 * type Env = { Variables: { user?: string } };
 * new Hono<Env>().use(reheader<Env>([trusted("x-login", ({ context }) => context.get("user"))]));
 * ```
 */
export function reheader<E extends Env>(
  rules: Rules<Context<E>>,
  options?: AdapterOptions<Context<E>>,
): MiddlewareHandler<E>;
export function reheader(
  rules: Rules<Context>,
  options: AdapterOptions<Context> = {},
  ...extra: never[]
): MiddlewareHandler {
  const steps = flatten(rules);
  refuseRules(options);
  if (typeof options === "function" || "fetch" in Object(options)) {
    const cure = 'Write app.use(reheader(rules)), or wrap a handler with reheader from "reheader".';
    throw mistake("options, since this reheader makes middleware", options, cure);
  }
  const { verify, ...host } = anyHost((c: Context) => c.env, copyIfSpent);
  if (options.onReject) assertFunction(options.onReject, "onReject");
  const onReject: AdapterOptions<Context>["onReject"] = async (error, input) => {
    const answer = await options.onReject?.(error, input);
    if (answer) return answer;
    // Through the context, so that headers from earlier middleware are on it.
    const response = error.toResponse();
    return input.context.newResponse(response.body, response);
  };
  const step = createStep(rules, { ...options, onReject }, host, extra);

  return async function reheaderMiddleware(c, next) {
    let passed = false;
    try {
      const response = await step(c.req.raw, c, async (request) => {
        passed = true;
        c.req.raw = request;
        await next();
        return c.finalized ? c.res : undefined;
      });
      if (!passed) return response;
      if (response && response !== c.res) replaceResponse(c, response);
      verify?.(response, c.req.raw);
      return undefined;
    } catch (error) {
      // A failed upgrade must not lend its headers to the error response.
      if (passed && c.finalized && c.res.status === 101) replaceResponse(c, undefined);
      throw error;
    } finally {
      // `onError` and outer middleware run next, and must not read a forged header.
      if (!passed) c.req.raw = host.build(scrub(steps, new Draft(c.req.raw)), c);
    }
  };
}

/**
 * Makes Hono's `upgradeWebSocket` for Deno work behind `reheader`. Bun and Workers do not need it.
 *
 * @example
 * ```ts
 * import { Hono } from "hono";
 * import { upgradeWebSocket } from "hono/deno";
 * import { wrapUpgrade } from "reheader/hono";
 *
 * const upgrade = wrapUpgrade(upgradeWebSocket);
 * new Hono().get("/ws", upgrade(() => ({ onMessage: (_event, socket) => socket.send("pong") })));
 * ```
 */
export function wrapUpgrade<Upgrade extends (...args: never[]) => unknown>(
  upgradeWebSocket: Upgrade,
): Upgrade {
  assertFunction(upgradeWebSocket, "upgradeWebSocket");
  const upgrade = upgradeWebSocket as unknown as (...args: unknown[]) => MiddlewareHandler;
  // Only the helper sees this context. The app's own callbacks get the real one.
  const forHelper = (c: Context): Context =>
    facade(c, { req: facade(c.req, { raw: upgradable(c.req.raw) }) });

  return ((first: Context | ((c: Context) => unknown), ...rest: unknown[]) =>
    typeof first === "function"
      ? (c: Context, next: Next) => upgrade(() => first(c), ...rest)(forHelper(c), next)
      : upgrade(forHelper(first), ...rest)) as unknown as Upgrade;
}

export type { AdapterOptions };
