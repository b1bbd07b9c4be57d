// Wraps Bun's handlers, and keeps their rules in front of those that `server.reload` installs.
import { originalRequest } from "../../core/original.js";
import type { Deliver } from "../../delivery/copy/index.js";
import { acceptCopies } from "../../runtimes/bun/server.js";
import { mapHandlers } from "./options.js";
import type { BunHandler, BunServer, ServeOptions } from "./types.js";

/** One call of `reheader`. Two wrappers are the same if they were given the same list. */
interface Wrapper {
  readonly rules: unknown;
  readonly deliver: Deliver<BunServer>;
  /** Set if the wrapper guards the whole server: itself, then such wrappers inside it. */
  readonly guards?: Wrapper[];
}

/** On a wrapped handler, its outermost wrapper and the handler inside that. */
const WRAPPED: unique symbol = /* @__PURE__ */ Symbol.for("reheader.wrapped");
/** On a server, what is known of its wrappers. */
const GUARDS: unique symbol = /* @__PURE__ */ Symbol.for("reheader.guards");

type Wrapped = BunHandler & { [WRAPPED]?: { wrapper: Wrapper; inner: BunHandler } };

interface Guards {
  /** Outermost first. */
  wrappers: Wrapper[];
  /** Also holds those that a reload has replaced, whose handlers may still be serving a route. */
  readonly seen: WeakSet<Wrapper>;
}

const sameAs = (wrapper: Wrapper) => (other: Wrapper) => other.rules === wrapper.rules;

function union(first: readonly Wrapper[], second: readonly Wrapper[]): Wrapper[] {
  return [...first, ...second.filter((wrapper) => !first.some(sameAs(wrapper)))];
}

/** A handler's wrappers, outermost first, and the handler without them. */
function peel(handler: Wrapped): { wrappers: Wrapper[]; bare: BunHandler } {
  const wrapped = handler[WRAPPED];
  if (!wrapped) return { wrappers: [], bare: handler };
  const { wrappers, bare } = peel(wrapped.inner);
  return { wrappers: [wrapped.wrapper, ...wrappers], bare };
}

export function wrapHandler(wrapper: Wrapper, inner: BunHandler): BunHandler {
  const wrapped: Wrapped = function (request, server) {
    acceptCopies(server, originalRequest);
    if (wrapper.guards && server) enrol(server, wrapper);
    return wrapper.deliver(request, server, (next) => Reflect.apply(inner, this, [next, server]));
  };
  wrapped[WRAPPED] = { wrapper, inner };
  return wrapped;
}

export function wrapServer(base: Wrapper, options: ServeOptions): ServeOptions {
  const wrapper = { ...base, guards: [] as Wrapper[] };
  wrapper.guards.push(wrapper);
  return mapHandlers(options, (handler) => {
    // Listed now, since an inner wrapper never meets the server if this one rejects every request.
    const inside = peel(handler).wrappers.filter(({ guards }) => guards);
    wrapper.guards = union(wrapper.guards, inside);
    return wrapHandler(wrapper, handler);
  });
}

/** Tells a server of a wrapper that guards it. A request is the first sight that we get of one. */
function enrol(server: BunServer & { [GUARDS]?: Guards }, wrapper: Wrapper): void {
  const guards = server[GUARDS] ?? guardReload(server);
  if (guards.seen.has(wrapper)) return;
  const fresh = (wrapper.guards ?? []).filter((each) => !guards.seen.has(each));
  for (const each of fresh) guards.seen.add(each);
  guards.wrappers = union(guards.wrappers, fresh);
}

function guardReload(server: BunServer): Guards {
  const guards: Guards = { wrappers: [], seen: new WeakSet() };
  const native = server.reload;
  const value = (options: ServeOptions): BunServer => {
    let next: Wrapper[] = [];
    const guarded = mapHandlers(options, (handler) => {
      const { wrappers, bare } = peel(handler);
      const all = afterReload(guards.wrappers, wrappers);
      // A handler that was wrapped by itself with a list of the server's stands in for that wrapper.
      const kept = all.map((wrapper) =>
        wrapper.guards ? wrapper : guards.wrappers.find(sameAs(wrapper)),
      );
      next = union(
        next,
        kept.filter((wrapper) => wrapper !== undefined),
      );
      return all.reduceRight((inner, wrapper) => wrapHandler(wrapper, inner), bare);
    });
    const result = Reflect.apply(native, server, [guarded]);
    for (const wrapper of next) guards.seen.add(wrapper);
    // A reload with no handlers leaves the old ones serving.
    if (next.length > 0) guards.wrappers = next;
    return result;
  };
  Object.defineProperty(server, "reload", { value, configurable: true, writable: true });
  Object.defineProperty(server, GUARDS, { value: guards });
  return guards;
}

/**
 * The wrappers for a reloaded handler. Options that were wrapped anew, as many times as the server's,
 * replace the server's rules. With fewer, each of the server's lists stays, in its place and once.
 */
function afterReload(current: readonly Wrapper[], brought: Wrapper[]): Wrapper[] {
  if (brought.filter(({ guards }) => guards).length >= current.length) return brought;
  return union(
    current.map((wrapper) => brought.find(sameAs(wrapper)) ?? wrapper),
    brought,
  );
}
