// The host for adapters that may run anywhere: it recognises each server by what it passes.
import { build } from "../../core/copy.js";
import { type Draft, firstDraft } from "../../core/draft.js";
import { originalRequest } from "../../core/original.js";
import { forRuntime } from "../../runtimes/detect.js";
import { keepAlive } from "../../runtimes/request.js";
import { withAttachments } from "../common/attachments.js";
import type { Host } from "../common/step.js";
import { acceptCopies, keepRoute } from "./bun.js";
import { verifyUpgrade } from "./deno.js";
import { copyIfLight } from "./node.js";
import { connectingIp } from "./workerd.js";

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

function addressOf(draft: Draft, env: Env | undefined): string | undefined {
  const original: SrvxRequest = firstDraft(draft).request;
  if (original.runtime?.name) return original.ip;
  const server = env?.server ?? env;
  return (
    server?.requestIP?.(original)?.address ??
    env?.remoteAddr?.hostname ??
    server?.incoming?.socket?.remoteAddress
  );
}

/** What one runtime's servers need beside the usual. */
interface Quirks {
  locate?: typeof addressOf;
  verify?: Host<unknown>["verify"];
  finish?: (copy: Request, input: Request, env: Env | undefined) => void;
}

const QUIRKS: Record<"node" | "bun" | "deno" | "workerd", Quirks> = {
  node: {},
  bun: {
    finish(copy, input, env) {
      const original: SrvxRequest = originalRequest(input);
      acceptCopies(original.runtime?.bun?.server ?? env?.server ?? env);
      keepRoute(copy, input);
    },
  },
  deno: { verify: verifyUpgrade },
  workerd: { locate: connectingIp },
};

/** `envOf` finds the handler's second argument in a context. */
export function anyHost<Context>(
  envOf: (context: Context) => unknown,
  copyOf?: (draft: Draft) => Request | undefined,
): Required<Omit<Host<Context>, "open">> {
  const { locate = addressOf, verify, finish } = forRuntime(QUIRKS);
  return {
    locate: (draft, context) => locate(draft, envOf(context) as Env),
    verify,
    build(draft, context) {
      const env = envOf(context) as Env | undefined;
      const original: SrvxRequest = originalRequest(draft.request);
      const onNodeServer = env?.incoming || original.runtime?.node;
      const plain = build(draft, copyOf?.(draft) ?? (onNodeServer && copyIfLight(draft)));
      finish?.(plain, draft.request, env);
      const copy = withAttachments(plain, draft);
      // A handler may hold only the signal. srvx holds only Node's own request.
      keepAlive(copy, original.runtime?.node?.req ?? original);
      return copy;
    },
  };
}
