// Questions about this runtime's fetch. Each is a function of its own, so that it tree-shakes.
import * as bun from "./bun/fetch.js";
import * as deno from "./deno/fetch.js";
import { isBun, isDeno, isNode, isWorkerd } from "./detect.js";
import * as node from "./node/fetch.js";
import * as workerd from "./workerd/fetch.js";

/** Whether `fetch` decodes this `content-encoding` in the answer to this request. */
export function decodes(encoding: string, request: Request): boolean {
  if (isWorkerd) return workerd.decodes(encoding);
  if (isDeno) return deno.decodes(encoding, request);
  return isBun ? bun.decodes(encoding) : node.decodes(encoding);
}

/** Whether a copy of this response would claim an encoding that its body no longer has. */
export function hidesDecoding(response: Response, isRange: boolean): boolean {
  return isDeno && deno.hidesDecoding(response, isRange);
}

/** Whether we can tell what `fetch` does with this member of `accept-encoding`. */
export function mayAskFor(coding: string): boolean {
  return !isNode || node.mayAskFor(coding);
}

/** The init that lets a conditional request be answered with a 304. */
export function conditionalInit(): RequestInit | undefined {
  return isNode ? node.CONDITIONAL_INIT : undefined;
}

/** Whether `fetch` passes a WebSocket upgrade through. */
export function carriesWebSockets(): boolean {
  return isWorkerd;
}

/** Whether `fetch(request)` sends an upload in chunks, though `fetch(url, init)` would not. */
export function chunksRequestBodies(): boolean {
  return isDeno;
}

/** Whether a GET can have a body, which only a copy of the whole Request keeps. */
export function sendsGetBodies(): boolean {
  return isWorkerd;
}
