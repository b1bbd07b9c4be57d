// A dispatcher that stands between Node's fetch and the global dispatcher, for two things that no
// option of fetch gives. Where it is passed over, the call still works as a plain one does.
declare const Buffer: { from(text: string): Uint8Array };

interface Handler {
  onHeaders?(status: number, lines: unknown[], ...rest: unknown[]): unknown;
}

interface Dispatcher {
  readonly isMockActive?: boolean | undefined;
  dispatch(options: object, handler: Handler): unknown;
}

/** undici shares it under a registered symbol, which has the version of the handlers' interface. */
function globalDispatcher(version: 1 | 2): Dispatcher | undefined {
  return Reflect.get(globalThis, Symbol.for(`undici.globalDispatcher.${version}`));
}

/**
 * `fetch` tees an upload, sends one branch, and lets the other pile up for a retry that a stream
 * never gets. The result cancels that other branch, and is called as the request leaves.
 */
function watchTee(upload: ReadableStream): () => void {
  let branches: ReadableStream[] = [];
  const { tee } = upload;
  const watched = (): ReadableStream[] => {
    branches = tee.call(upload);
    return branches;
  };
  Object.defineProperty(upload, "tee", { value: watched, configurable: true });
  return () => {
    // A branch that is in use by now is from a wrapper's `clone()`, and both are needed.
    if (!branches.some(({ locked }) => locked)) branches[0]?.cancel().catch(() => {});
  };
}

/** `fetch` decodes nothing if one of the codings is unknown to it. */
const MARK = "reheader-undecoded";

function markEncoding(handler: Handler): void {
  const { onHeaders } = handler;
  if (!onHeaders) return;
  handler.onHeaders = function (status, lines, ...rest) {
    const isEncoded = lines.some(
      (text, at) => at % 2 === 0 && `${text}`.toLowerCase() === "content-encoding",
    );
    const mark = isEncoded ? [Buffer.from("content-encoding"), Buffer.from(MARK)] : [];
    return onHeaders.call(this, status, [...lines, ...mark], ...rest);
  };
}

export function unmark(encoding: string): string {
  return encoding.replace(`, ${MARK}`, "");
}

export function dispatcherFor(upload: ReadableStream | undefined, keepsEncoding: boolean): object {
  const dropSpare = upload && watchTee(upload);
  const dispatcher: Dispatcher = {
    get isMockActive() {
      return globalDispatcher(1)?.isMockActive || globalDispatcher(2)?.isMockActive;
    },
    dispatch(options, handler) {
      dropSpare?.();
      if (keepsEncoding) markEncoding(handler);
      const next = globalDispatcher(handler.onHeaders ? 1 : 2) as Dispatcher;
      return next.dispatch(options, handler);
    },
  };
  return dispatcher;
}
