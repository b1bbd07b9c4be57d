// Gives the copy what a framework has put on the input, such as srvx's `runtime` and `ip`, h3's
// `context`, itty-router's `params` or the members of a subclass.

/** The prototype of a subclass that adds to Request, unlike a look-alike's, which replaces it. */
function subclassOf(input: Request, copy: Request): object | undefined {
  const prototype = Object.getPrototypeOf(input);
  // Bun's own subclass has members that work only on a request that Bun made.
  if ("params" in copy) return undefined;
  for (let from = prototype; from; from = Object.getPrototypeOf(from)) {
    if (from === Object.getPrototypeOf(copy)) return from === prototype ? undefined : prototype;
    if (Object.hasOwn(from, "headers")) break;
  }
  return undefined;
}

export function keepAttachments(copy: Request, request: Request): void {
  const input = request as Request & Record<string | symbol, unknown>;
  // Getters and methods run on the copy, so that they read its headers and not the client's.
  const subclass = subclassOf(input, copy);
  if (subclass) Object.setPrototypeOf(copy, subclass);
  // On other requests, symbols are the runtime's own state.
  const keys = subclass ? Reflect.ownKeys(input) : Object.getOwnPropertyNames(input);
  if (keys.length === 0) return;
  // srvx has `ip` on a prototype, and itty-router's proxy shows each param as a property.
  if ("ip" in input) keys.push("ip");
  if (input.proxy) keys.push(...Object.keys(input.params ?? {}));

  for (const key of keys) {
    if (key in copy) continue;
    const own = Object.getOwnPropertyDescriptor(input, key);
    // A cached URL or another request would lead back to what the rules removed.
    if (key === "_url" || own?.value instanceof Request) continue;
    if (own) Object.defineProperty(copy, key, own);
    else Reflect.set(copy, key, input[key]);
  }
}
