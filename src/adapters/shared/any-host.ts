// The host for adapters that may run anywhere: it recognises each server by what it passes.
import { build } from "../../core/copy.js";
import type { Draft } from "../../core/draft.js";
import { keepAlive } from "../../core/keep-alive.js";
import { originalRequest } from "../../core/original.js";
import { isBun, isDeno, isWorkerd } from "../../core/runtime.js";
import { keepAttachments } from "./attachments.js";
import { acceptCopies, keepRoute } from "./bun-server.js";
import { verifyUpgrade } from "./deno-upgrade.js";
import { copyIfLight } from "./light-request.js";
import type { Host } from "./step.js";

/** A handler's second argument on Bun, Deno and @hono/node-server. */
interface Env {
  server?: Env;
  requestIP?(request: Request): { address: string } | null;
  remoteAddr?: { hostname?: string };
  incoming?: { socket?: { remoteAddress?: string } };
}

type SrvxRequest = Request & {
  ip?: string;
  runtime?: { name?: string; node?: { req?: object }; bun?: { server?: Env } };
};

function addressOf(request: Request, env: Env | undefined): string | undefined {
  const original: SrvxRequest = originalRequest(request);
  if (isWorkerd) return original.headers.get("cf-connecting-ip") ?? undefined;
  if (original.runtime?.name) return original.ip;
  const server = env?.server ?? env;
  return (
    server?.requestIP?.(original)?.address ??
    env?.remoteAddr?.hostname ??
    server?.incoming?.socket?.remoteAddress
  );
}

/** `envOf` finds the handler's second argument in a context. */
export function anyHost<Context>(
  envOf: (context: Context) => unknown,
  copyOf?: (draft: Draft) => Request | undefined,
): Required<Host<Context>> {
  return {
    locate: (request, context) => addressOf(request, envOf(context) as Env),
    verify: isDeno ? verifyUpgrade : undefined,
    build(draft, context) {
      const env = envOf(context) as Env | undefined;
      const original: SrvxRequest = originalRequest(draft.request);
      const onNodeServer = env?.incoming || original.runtime?.node;
      const copy = build(draft, copyOf?.(draft) ?? (onNodeServer && copyIfLight(draft)));
      if (isBun) {
        acceptCopies(original.runtime?.bun?.server ?? env?.server ?? env);
        keepRoute(copy, draft.request);
      }
      keepAttachments(copy, draft.request);
      // A handler may hold only the signal. srvx holds only Node's own request.
      keepAlive(copy, original.runtime?.node?.req ?? original);
      return copy;
    },
  };
}
