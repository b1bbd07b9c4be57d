// What both transports for Node know of undici, which is Node's fetch and the HTTP client under it.
import { isNative } from "../../../core/copy.js";

interface Globals {
  process?: { versions?: { undici?: string }; getBuiltinModule?(name: string): unknown };
  setImmediate(callback: (value: undefined) => void): unknown;
}

const { process, setImmediate } = globalThis as unknown as Globals;

/** Version 1 of the handlers' interface, which every undici from 6 to 8 serves. */
export interface Handler {
  onConnect(abort: (reason: unknown) => void): void;
  /** `lines` holds names and values in turn. A result of `false` pauses until `resume`. */
  onHeaders(status: number, lines: Line[], resume: () => void, statusText: string): boolean;
  onData(chunk: Uint8Array): boolean;
  onComplete(trailers: Line[]): void;
  onError(error: unknown): void;
}

/** A Buffer, or text from an interceptor. A mock gives a list for a repeated header. */
export type Line = { toString(encoding: "latin1"): string } | Line[];

export interface Dispatcher {
  readonly isMockActive?: boolean | undefined;
  dispatch(options: { headers?: Record<string, string> }, handler: object): unknown;
}

const KEYS = {
  1: Symbol.for("undici.globalDispatcher.1"),
  2: Symbol.for("undici.globalDispatcher.2"),
};

/** undici shares it under a registered symbol, which has the version of the handlers' interface. */
export function globalDispatcher(version: 1 | 2): Dispatcher | undefined {
  return Reflect.get(globalThis, KEYS[version]);
}

/** One of Node's own modules, from Node 20.16 and 22.3. An import would break other bundles. */
export function builtIn<Module>(name: string): Module | undefined {
  // An imitation of Node, such as Next's edge runtime, has no undici and throws for this call.
  return UNDICI ? (process?.getBuiltinModule?.(name) as Module) : undefined;
}

const [major = 0, minor = 0] = process?.versions?.undici?.split(".").map(Number) ?? [];

/** The version of the undici inside Node, as 7011 for 7.11. */
export const UNDICI: number = major * 1000 + minor;

/** Resolves after this turn of the event loop. A test's fake timers do not hold it up. */
export const nextTurn = (): Promise<undefined> => new Promise((resolve) => setImmediate(resolve));

let own: object | undefined;

/** Node's own is a short function that loads undici. If that changes, calls only get slower. */
export function isOwnFetch(fetch: object): boolean {
  if (fetch === own) return true;
  const source = Function.prototype.toString.call(fetch);
  if (source.includes("internal/deps/undici/undici")) own = fetch;
  return fetch === own;
}

/** The request's fields that only `fetch` acts on, if it sets any. One that a server made does not. */
export function heededFields(request: Request): RequestInit | undefined {
  // A server's light request has only defaults in these fields, and reading one makes it whole.
  if (!isNative(request)) return undefined;
  const { cache, integrity, referrer, referrerPolicy } = request;
  const isPlain = cache === "default" && !integrity && !referrer.startsWith("http");
  return isPlain ? undefined : { cache, integrity, referrer, referrerPolicy };
}

export const mayAskFor = (coding: string): boolean => /^(gzip|deflate|br|identity)$/.test(coding);

/** `fetch` decodes a list of codings only if it knows them all. It knows zstd from undici 7.11. */
export function isDecodable(encoding: string): boolean {
  const known = UNDICI >= 7011 ? /^((x-)?gzip|deflate|br|zstd)$/ : /^((x-)?gzip|deflate|br)$/;
  return encoding.split(",").every((coding) => known.test(coding.trim().toLowerCase()));
}
