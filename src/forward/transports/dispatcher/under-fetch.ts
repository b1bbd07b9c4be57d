// A dispatcher that stands between Node's fetch and the global one, for a call that has to pass a
// wrapper of fetch. Where it is passed over, the call still works as a plain one does.
import { watched } from "./closing.js";
import { type Dispatcher, globalDispatcher, type Handler } from "./undici.js";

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

/** `isRevalidated` says that the call has `cache: "no-cache"` and no `cache-control` of its own. */
export function dispatcherFor(upload: ReadableStream | null, isRevalidated: boolean): object {
  const dropSpare = upload && watchTee(upload);
  const dispatcher: Dispatcher = {
    get isMockActive() {
      return globalDispatcher(1)?.isMockActive || globalDispatcher(2)?.isMockActive;
    },
    dispatch(options, handler) {
      dropSpare?.();
      const { "cache-control": added, ...headers } = options.headers ?? {};
      const sent = isRevalidated && added === "max-age=0" ? { ...options, headers } : options;
      if (!("onHeaders" in handler)) return globalDispatcher(2)?.dispatch(sent, handler);
      return globalDispatcher(1)?.dispatch(sent, watched(handler as Handler));
    },
  };
  return dispatcher;
}
