// Questions about the body of an outgoing Request on this runtime.
import * as bun from "./bun/body.js";
import { isBun, isDeno, isNode } from "./detect.js";
import { losslessInit } from "./request.js";

/**
 * A no-cors request cannot have a stream as its body, and nothing else tells the two kinds apart.
 * The lock keeps the constructor from taking a body that has passed that check.
 */
function isFixedOnNode(request: Request, Own: typeof Request): boolean {
  if (!request.body?.getReader || request.body.locked) return false;
  const reader = request.body.getReader();
  try {
    new Own(request, { method: "POST", mode: "no-cors", cache: "default" });
    return false;
  } catch (error) {
    return `${error}`.includes("already been used");
  } finally {
    reader.releaseLock();
  }
}

type DenoState = { body?: { source?: unknown } | null } | undefined;

/**
 * Nothing public tells a Blob's stream from any other, so this looks at the standard's "source" in
 * the request's state. If Deno moves that, the answer is `undefined`, as on Bun.
 */
function isFixedOnDeno(request: Request): boolean | undefined {
  const key = Object.getOwnPropertySymbols(request).find((each) => each.description === "request");
  const body = (key && (Reflect.get(request, key) as DenoState))?.body;
  if (body === null) return false;
  return body?.source === undefined ? undefined : body.source !== null;
}

/**
 * Whether a request has a body that was not made from a stream, so that `fetch` knows its length and
 * can send it again. Not every runtime tells. `Own` is the request's class.
 */
export function hasFixedBody(request: Request, Own: typeof Request): boolean | undefined {
  if (isNode) return isFixedOnNode(request, Own);
  if (isBun) return bun.hasFixedBody(request);
  return isDeno ? isFixedOnDeno(request) : undefined;
}

/** `new Own(request, init)`, after which the copy alone has the body, and knows its length. */
export function move(request: Request, Own: typeof Request, init?: RequestInit): Request {
  if (isBun && Own === Request) return bun.move(request, init);
  // On Node, `fetch` too lets an init reset the referrer.
  if (isNode ? init : isDeno && isFixedOnDeno(request)) return new Own(request, init);
  return new Own(request, init ? { ...losslessInit(request), ...init } : losslessInit(request));
}

/** A copy at another URL, where a fixed body can move to one without being read. */
export function moveToUrl(request: Request, url: string): Request | undefined {
  return isBun ? bun.moveToUrl(request, url) : undefined;
}

/** A body that `fetch` sends as it should only if the init beside our copy names it again. */
export function bodyForInit(request: Request): Promise<Blob | undefined> | undefined {
  return isBun ? bun.bodyForInit(request) : undefined;
}

const KEPT: unique symbol = /* @__PURE__ */ Symbol("reheader.kept");

/**
 * Keeps `value` for as long as a response's body can be read. On Node and Deno, a Request that has
 * been collected stops passing on an abort. Bun would lose the length of a body that is touched.
 * `value` must not lead to the response: Node's socket holds the body until that is collected.
 */
export function keepWhileRead(value: object | undefined, response: Response | undefined): void {
  const body = (isNode || isDeno) && response?.body;
  if (!body || typeof body !== "object") return;
  const kept: unknown[] = Reflect.get(body, KEPT) ?? [];
  // On Deno the abort passes through the response too.
  kept.push(value, isDeno && response);
  Reflect.set(body, KEPT, kept);
}

/** An object that inherits from a stream works as the stream, unless that has private fields. */
function heirOf(body: object, response: Response): object {
  try {
    const heir: ReadableStream = Object.create(body, { response: { value: response } });
    heir.locked;
    return heir;
  } catch {
    return body;
  }
}

/**
 * Node cancels the body of a collected Response, even if the caller holds that body. The Response
 * cannot hang on the stream, which the socket holds, so the caller gets an heir that it hangs on.
 */
export function tieToBody(response: Response): void {
  const isFetched = isNode && response?.url && response.body instanceof ReadableStream;
  if (!isFetched || Object.hasOwn(response, "body")) return;
  let heir: object = {};
  function get(): object {
    // `clone` replaces the stream.
    const body: object = Reflect.get(Object.getPrototypeOf(response), "body", response);
    if (Object.getPrototypeOf(heir) !== body) heir = heirOf(body, response);
    return heir;
  }
  Reflect.defineProperty(response, "body", { get, configurable: true });
}
