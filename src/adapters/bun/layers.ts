// Wraps Bun's handlers, and keeps their rules in front of those that `server.reload` installs.
import type { HandlerStep } from "../common/step.js";
import { acceptCopies } from "../hosts/bun.js";
import { mapHandlers } from "./options.js";
import type { BunHandler, BunServer, ServeOptions } from "./types.js";

/** One call of `reheader`. Two layers are the same if they were given the same list. */
interface Layer {
  readonly rules: unknown;
  readonly step: HandlerStep<BunServer>;
  /** Set if the layer guards the whole server: itself, then such layers inside it. */
  readonly guards?: Layer[];
}

/** On a wrapped handler, its outermost layer and the handler inside that. */
const WRAPPED: unique symbol = /* @__PURE__ */ Symbol.for("reheader.wrapped");
/** On a server, what is known of its layers. */
const GUARDS: unique symbol = /* @__PURE__ */ Symbol.for("reheader.guards");

type Wrapped = BunHandler & { [WRAPPED]?: { layer: Layer; inner: BunHandler } };

interface Guards {
  /** Outermost first. */
  layers: Layer[];
  /** Also holds those that a reload has replaced, whose handlers may still be serving a route. */
  readonly seen: WeakSet<Layer>;
}

const sameAs = (layer: Layer) => (other: Layer) => other.rules === layer.rules;

function union(first: readonly Layer[], second: readonly Layer[]): Layer[] {
  return [...first, ...second.filter((layer) => !first.some(sameAs(layer)))];
}

/** A handler's layers, outermost first, and the handler without them. */
function peel(handler: Wrapped): { layers: Layer[]; bare: BunHandler } {
  const wrapped = handler[WRAPPED];
  if (!wrapped) return { layers: [], bare: handler };
  const { layers, bare } = peel(wrapped.inner);
  return { layers: [wrapped.layer, ...layers], bare };
}

export function wrapHandler(layer: Layer, inner: BunHandler): BunHandler {
  const wrapped: Wrapped = function (request, server) {
    acceptCopies(server);
    if (layer.guards && server) enrol(server, layer);
    return layer.step(request, server, (next) => inner.call(this, next, server));
  };
  wrapped[WRAPPED] = { layer, inner };
  return wrapped;
}

export function wrapServer(base: Layer, options: ServeOptions): ServeOptions {
  const layer = { ...base, guards: [] as Layer[] };
  layer.guards.push(layer);
  return mapHandlers(options, (handler) => {
    // Listed now, since an inner layer never meets the server if this one rejects every request.
    const inside = peel(handler).layers.filter(({ guards }) => guards);
    layer.guards = union(layer.guards, inside);
    return wrapHandler(layer, handler);
  });
}

/** Tells a server of a layer that guards it. A request is the first sight that we get of one. */
function enrol(server: BunServer & { [GUARDS]?: Guards }, layer: Layer): void {
  const guards = server[GUARDS] ?? guardReload(server);
  if (guards.seen.has(layer)) return;
  const fresh = (layer.guards ?? []).filter((each) => !guards.seen.has(each));
  for (const each of fresh) guards.seen.add(each);
  guards.layers = union(guards.layers, fresh);
}

function guardReload(server: BunServer): Guards {
  const guards: Guards = { layers: [], seen: new WeakSet() };
  const native = server.reload;
  const value = (options: ServeOptions): BunServer => {
    let next: Layer[] = [];
    const guarded = mapHandlers(options, (handler) => {
      const { layers, bare } = peel(handler);
      const all = afterReload(guards.layers, layers);
      // A handler that was wrapped by itself with a list of the server's stands in for that layer.
      const kept = all.map((layer) => (layer.guards ? layer : guards.layers.find(sameAs(layer))));
      next = union(
        next,
        kept.filter((layer) => layer !== undefined),
      );
      return all.reduceRight((inner, layer) => wrapHandler(layer, inner), bare);
    });
    const result = native.call(server, guarded);
    for (const layer of next) guards.seen.add(layer);
    // A reload with no handlers leaves the old ones serving.
    if (next.length > 0) guards.layers = next;
    return result;
  };
  Object.defineProperty(server, "reload", { value, configurable: true, writable: true });
  Object.defineProperty(server, GUARDS, { value: guards });
  return guards;
}

/**
 * The layers for a reloaded handler. Options that were wrapped anew, as many times as the server's,
 * replace the server's rules. With fewer, each of the server's lists stays, in its place and once.
 */
function afterReload(current: readonly Layer[], brought: Layer[]): Layer[] {
  if (brought.filter(({ guards }) => guards).length >= current.length) return brought;
  return union(
    current.map((layer) => brought.find(sameAs(layer)) ?? layer),
    brought,
  );
}
