// Puts the rules in front of a class's `fetch`. That may be a method, a field or an assignment, in
// the class or in a subclass, so it is guarded on each instance.
import type { Deliver } from "../../delivery/copy/index.js";
import type { WorkerContext } from "./types.js";

export type Fetch = (request: Request, ...rest: unknown[]) => unknown;
export type AnyContext = WorkerContext<unknown, unknown>;
type Run = (request: Request, handle: Fetch) => unknown;
type Instance = { fetch?: Fetch; [RUN]?: Run };
type WorkerClass = new (...args: unknown[]) => Instance;

/** On an instance, the rules of every wrapper of its class. */
const RUN: unique symbol = /* @__PURE__ */ Symbol.for("reheader.run");

/** A plain `function` has a prototype too, but a replaceable one, with no `fetch` and no tag. */
export function isClass(target: unknown): target is WorkerClass {
  const { value, writable } = Object.getOwnPropertyDescriptor(Object(target), "prototype") ?? {};
  return !!value && (!writable || "fetch" in value || Object.hasOwn(value, Symbol.toStringTag));
}

function noFetch(): never {
  throw new TypeError("The wrapped class has no fetch. If a subclass adds one, wrap the subclass.");
}

/** A `fetch` that guards whatever is assigned to it. A field would replace it, and throws instead. */
function guardedFetch(self: Instance, mark: object): PropertyDescriptor {
  const passed = new WeakSet<Request>();
  let current: Fetch;
  let newest: Fetch;
  function guard(fetch: Fetch): Fetch {
    const guarded: Fetch = (request, ...rest) => {
      const handle: Fetch = (next) => {
        passed.add(next);
        return Reflect.apply(fetch, self, [next, ...rest]);
      };
      // A new `fetch` may hand its request on to the one that it replaced.
      if (guarded !== newest && passed.has(request)) return handle(request);
      return (self[RUN] as Run)(request, handle);
    };
    newest = Object.setPrototypeOf(guarded, mark);
    return guarded;
  }
  return {
    configurable: false,
    get: () => current,
    set(fetch: Fetch) {
      // A tracer assigns our own function, bound or in a Proxy. It stays outside, to see rules fail.
      current = Object.getPrototypeOf(fetch) === mark ? fetch : guard(fetch);
    },
  };
}

export function wrapClass(deliver: Deliver<AnyContext>, Base: WorkerClass): WorkerClass {
  const mark: object = Object.create(Function.prototype);
  class Wrapped extends Base {
    constructor(ctx: unknown, env: unknown, ...rest: unknown[]) {
      super(ctx, env, ...rest);
      const { fetch = noFetch, [RUN]: inner } = this;
      const run: Run = (request, handle) =>
        deliver(request, { env, ctx }, inner ? (next) => inner(next, handle) : handle);
      Object.defineProperty(this, RUN, { value: run, writable: true });
      if (!inner) Object.defineProperty(this, "fetch", guardedFetch(this, mark));
      this.fetch = (...args) => Reflect.apply(fetch, this, args);
    }
  }
  return Object.defineProperty(Wrapped, "name", { value: Base.name });
}
