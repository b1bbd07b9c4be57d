import { facade } from "../../delivery/facade.js";
import type { BunHandler, ServeOptions } from "./types.js";

/** Replaces every function in the options that Bun calls with a request. Static routes have none. */
export function mapHandlers(
  options: ServeOptions,
  replace: (handler: BunHandler) => BunHandler,
): ServeOptions {
  const handler = (value: unknown): unknown =>
    typeof value === "function" ? replace(value as BunHandler) : value;
  const route = (value: unknown): unknown => {
    const map = Object(value) as Record<string, unknown>;
    // Any name in capitals, inherited or not, so that a method which Bun learns later is guarded too.
    const isMethod = (key: string) => /^[A-Z-]+$/.test(key) && typeof map[key] === "function";
    const methods = Object.keys(facade(map, {})).filter(isMethod);
    if (typeof value === "function" || methods.length === 0) return handler(value);
    return facade(map, Object.fromEntries(methods.map((name) => [name, handler(map[name])])));
  };

  const replacements: Record<string, unknown> = {};
  if (options.fetch) replacements.fetch = handler(options.fetch);
  // `static` is the older name of `routes`. A framework's array of routes is not for Bun.
  for (const key of ["routes", "static"]) {
    const routes = (options as Record<string, unknown>)[key];
    if (!routes || typeof routes !== "object" || Array.isArray(routes)) continue;
    const entries = Object.entries(routes).map(([path, value]) => [path, route(value)]);
    replacements[key] = Object.fromEntries(entries);
  }
  return facade(options, replacements);
}
