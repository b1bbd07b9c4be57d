type Method = (this: unknown, ...args: unknown[]) => unknown;

/**
 * A plain object that stands for `target` with some members replaced. It takes inherited members
 * too, since servers look for handlers among own properties, and methods keep `target` as `this`,
 * since private fields need it. `target` is not changed.
 */
export function facade<Target extends object>(target: Target, replacements: object): Target {
  const result = {};
  const bound = (method: Method): Method =>
    function (...args) {
      const value = Reflect.apply(method, this === result ? target : this, args);
      // A chain of calls, as in `app.get(…).post(…)`, must not end at the target itself.
      return value === target ? result : value;
    };
  Object.assign(result, replacements);

  for (let from = target; from && from !== Object.prototype; from = Object.getPrototypeOf(from)) {
    for (const key of Reflect.ownKeys(from)) {
      if (key === "constructor" || Object.hasOwn(result, key)) continue;
      Object.defineProperty(result, key, {
        enumerable: true,
        configurable: true,
        get() {
          const value: unknown = Reflect.get(target, key);
          return typeof value === "function" ? bound(value as Method) : value;
        },
        set: (value) => Reflect.set(target, key, value),
      });
    }
  }
  return result as Target;
}
