// What Node's Request does differently.

/** Node resets the referrer and its policy in a copy. Version 24 does so even with no init. */
export function copyInit({ referrer, referrerPolicy }: Request): RequestInit | undefined {
  return referrer !== "about:client" || referrerPolicy ? { referrer, referrerPolicy } : undefined;
}

// A property, because a WeakMap would keep every request past the collector's cheap young pass.
const KEPT: unique symbol = /* @__PURE__ */ Symbol("reheader.kept");

/**
 * Once collected, a Request stops passing on its abort, and a Response cancels its unread body.
 * The anchor must not be the signal that a request follows: Node holds that signal until the
 * request is collected, so neither would ever be freed.
 */
export function keepAlive(value: object, anchor: object): void {
  Reflect.set(anchor, KEPT, value);
}

/** Given a Response as the init, the class that @hono/node-server installs reuses its headers. */
export function responseInit({ status, statusText, headers }: Response): ResponseInit {
  return { status, statusText, headers: new Headers(headers) };
}
