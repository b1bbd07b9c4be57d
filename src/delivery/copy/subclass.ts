// Keeps the class of a request that extends Request, without the state that it took from the
// client's URL and headers. A NextRequest, for one, parses both in its constructor.
import { BUILT_FROM, type Rewritten } from "../../core/draft.js";
import { losslessInit } from "../../runtimes/request.js";
import { isAlike } from "./alike.js";
import type { Key } from "./attach.js";

type Subclass = new (input: Request | string, init?: RequestInit) => Request;

/** The prototype of a subclass that adds to Request, unlike a look-alike's, which replaces it. */
export function subclassOf(input: Request, copy: Request): object | undefined {
  const prototype = Object.getPrototypeOf(input);
  // Bun's own subclass has members that work only on a request that Bun made.
  if ("params" in copy) return undefined;
  for (let from = prototype; from; from = Object.getPrototypeOf(from)) {
    if (from === Object.getPrototypeOf(copy)) return from === prototype ? undefined : prototype;
    if (Object.hasOwn(from, "headers")) break;
  }
  return undefined;
}

/** An instance with the request's URL and headers and no body, if the constructor makes one. */
function probe(Class: Subclass, { url, method, headers }: Request): Request | undefined {
  try {
    const instance = new Class(new Request(url, { method, headers }));
    const isTrue = instance.method === method && `${[...instance.headers]}` === `${[...headers]}`;
    return isTrue ? instance : undefined;
  } catch {
    return undefined;
  }
}

/** Reads the subclass's getters, so that those which cache their result do so. */
function fillCaches(instance: Request, base: object): void {
  for (
    let from = Object.getPrototypeOf(instance);
    from && from !== base;
    from = Object.getPrototypeOf(from)
  ) {
    for (const key of Reflect.ownKeys(from)) {
      try {
        const value = Object.getOwnPropertyDescriptor(from, key)?.get?.call(instance);
        if (value instanceof Promise) value.catch(() => {});
      } catch {
        // A getter that throws has cached nothing.
      }
    }
  }
}

/** The keys whose values differ between an instance made from the input and one made from the copy. */
function derivedKeys(before: Request, after: Request, keys: Key[], base: object): Set<Key> {
  fillCaches(before, base);
  fillCaches(after, base);
  return new Set(keys.filter((key) => !isAlike(Reflect.get(before, key), Reflect.get(after, key))));
}

/** Next.js gives `nextUrl` the app's base path and locale, which a new instance would not know. */
function keepNextUrl(copy: Request, input: Request): void {
  const value = (input as { nextUrl?: { clone?(): URL } }).nextUrl?.clone?.();
  if (!value) return;
  const { protocol, hostname, port, search } = new URL(copy.url);
  Object.assign(value, { protocol, hostname, port, search });
  Object.defineProperty(copy, "nextUrl", { value, configurable: true });
}

/**
 * The copy as an instance of the subclass. Its constructor makes the `derived` state anew, and the
 * caller moves the rest over. A constructor that takes other arguments than Request's is passed over
 * for that of its parent. `sent` has the URL and the headers that the input was made with.
 */
export function asSubclass(
  plain: Rewritten,
  input: Request,
  sent: Request,
  prototype: object,
): { copy: Request; derived?: Set<Key> } {
  const base = Object.getPrototypeOf(plain);
  // No constructor takes a request whose body was read.
  const first = plain.bodyUsed ? base : prototype;
  for (let from = first; from !== base; from = Object.getPrototypeOf(from)) {
    const Class = from.constructor as Subclass;
    const before = probe(Class, sent);
    const after = before && probe(Class, plain);
    if (!before || !after) continue;
    const keys = Reflect.ownKeys(input).filter((key) => !(key in plain));
    const derived = derivedKeys(before, after, keys, base);
    const copy: Rewritten = Object.setPrototypeOf(new Class(plain, losslessInit(plain)), prototype);
    if (plain[BUILT_FROM]) copy[BUILT_FROM] = plain[BUILT_FROM];
    keepNextUrl(copy, input);
    return { copy, derived };
  }
  // The members of the subclass go on the copy's own prototype chain, but `url` stays the copy's.
  const { url } = plain;
  return {
    copy: Object.defineProperty(Object.setPrototypeOf(plain, prototype), "url", { value: url }),
  };
}
