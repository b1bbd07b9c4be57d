/** Settles as `pending` does, but an abort rejects at once, as it does in `fetch`. */
export function unlessAborted<T>(
  pending: Promise<T>,
  signal: AbortSignal | null | undefined,
): Promise<T> {
  if (!signal) return pending;
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason);
    if (signal.aborted) abort();
    signal.addEventListener("abort", abort);
    pending.then(resolve, reject).then(() => signal.removeEventListener("abort", abort));
  });
}
