// How Bun's Request holds a body. To read `body` makes it a stream, which may have no length. Bun
// does that itself to a Request that has a property of its own, but not in `clone`.
import { bunCopyInit } from "../request.js";

declare const Bun: { inspect(value: unknown): string };

/** Only the printed form tells what a body is. No URL or header can start a line of it. */
function printedBody(request: Request): string {
  return /^ {2}(Blob|File|FileRef) \(.*/ms.exec(Bun.inspect(request))?.[0] ?? "";
}

/** An empty body, and one that has not arrived yet, are not printed. */
export function hasFixedBody(request: Request): true | undefined {
  return printedBody(request) ? true : undefined;
}

/** `fetch` would send a file in chunks, and bring back a Blob's type that a rule has removed. */
export async function bodyForInit(request: Request): Promise<Blob | undefined> {
  const printed = printedBody(request);
  if (/^ {4}type: /m.test(printed) && !request.headers.has("content-type")) {
    return new Blob([await request.clone().arrayBuffer()]);
  }
  // This is the `Bun.file` itself, unread.
  return printed.startsWith("  FileRef") ? request.clone().blob() : undefined;
}

/** A clone with no property of its own. The input's body counts as used, as after `fetch`. */
function take(request: Request): Request {
  const clone = Request.prototype.clone.call(request);
  request.body?.cancel().catch(() => {});
  return clone;
}

export function move(request: Request, init: RequestInit | undefined): Request {
  // `keepalive` is for `fetch` alone. The constructor would refuse it beside a stream.
  const { keepalive: _keepalive, ...members } = { method: request.method, ...init };
  if ("body" in members) return new Request(request, members);
  if (hasFixedBody(request)) return new Request(take(request), members);
  return new Request(request, { ...bunCopyInit(request), ...members });
}

export function moveToUrl(request: Request, url: string): Request | undefined {
  return hasFixedBody(request) && new Request(url, take(request));
}
