// The one place that chooses a transport.
import type { Send } from "../../core/send.js";
import { isBun, isDeno, isWorkerd } from "../../runtimes/detect.js";
import { bunTransport } from "./bun.js";
import { denoTransport } from "./deno.js";
import { canDispatch, dispatcherTransport } from "./dispatcher/index.js";
import { nodeTransport } from "./node.js";
import type { Needs, Transport } from "./transport.js";
import { workerdTransport } from "./workerd.js";

/** The cheapest transport that still passes through all that the user has set up. */
export function transportFor(request: Request, option: Send | undefined, needs: Needs): Transport {
  const fetch = option ?? globalThis.fetch;
  if (isWorkerd) return workerdTransport(fetch, !option);
  if (isBun) return bunTransport(fetch, !option);
  if (isDeno) return denoTransport(fetch, !option);
  return !option && canDispatch(request, needs)
    ? dispatcherTransport
    : nodeTransport(fetch, !option);
}
