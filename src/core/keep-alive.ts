import { isNode } from "./runtime.js";

// A property, because a WeakMap would keep every request past the collector's cheap young pass.
const KEPT: unique symbol = /* @__PURE__ */ Symbol("reheader.kept");

/**
 * Keeps `value` for as long as `anchor` lives. On Node a collected Request stops passing on its
 * abort, and a collected Response cancels its unread body. The anchor must not be the signal that
 * a request follows: Node holds that until the request is collected, so neither would be freed.
 */
export function keepAlive(value: object, anchor: object): void {
  if (isNode) Reflect.set(anchor, KEPT, value);
}
