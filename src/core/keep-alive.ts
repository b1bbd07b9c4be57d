import { isNode } from "./runtime.js";

const anchored: WeakMap<object, object> = /* @__PURE__ */ new WeakMap();

/**
 * Keeps `value` for as long as `anchor` lives. On Node a collected Request stops passing on its
 * abort, and a collected Response cancels its unread body. The anchor must not be the signal that
 * a request follows: Node holds that until the request is collected, so neither would be freed.
 */
export function keepAlive(value: object, anchor: object): void {
  if (isNode) anchored.set(anchor, value);
}
