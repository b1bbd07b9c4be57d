/**
 * Gives the copy what a framework has put on the input, such as srvx's `runtime` and `ip`, h3's
 * `context` or itty-router's `params`.
 */
export function keepAttachments(copy: Request, request: Request): void {
  const input = request as Request & Record<string, unknown>;
  const keys = Object.getOwnPropertyNames(input);
  if (keys.length === 0) return;
  // srvx has `ip` on a prototype, and itty-router's proxy shows each param as a property.
  if ("ip" in input) keys.push("ip");
  if (input.proxy) keys.push(...Object.keys(input.params ?? {}));

  for (const key of keys) {
    // A cached URL or another request would lead back to what the rules removed.
    const { value } = Object.getOwnPropertyDescriptor(input, key) ?? {};
    if (key in copy || key === "_url" || value instanceof Request) continue;
    const shared = { configurable: true, enumerable: true };
    Object.defineProperty(copy, key, {
      ...shared,
      get: () => input[key],
      set: (next) => Object.defineProperty(copy, key, { ...shared, writable: true, value: next }),
    });
  }
}
