// Widens `Vary` on a response of Node's own, in each way that an app can set it.
import { type Fills, widened } from "../../core/vary.js";

type Value = number | string | readonly string[];

/** The part of a response that can set `Vary`. */
export interface Outgoing {
  readonly headersSent: boolean;
  getHeader(name: string): Value | undefined;
  setHeader(name: string, value: Value): unknown;
  writeHead?(...args: unknown[]): unknown;
}

type Pair = [name: unknown, value: unknown];

function isVary(name: unknown): boolean {
  return typeof name === "string" && name.length === 4 && name.toLowerCase() === "vary";
}

function widen<Given>(value: Given, fills: Fills): Given | string {
  return widened(Array.isArray(value) ? value.join(", ") : `${value ?? ""}`, fills) ?? value;
}

/**
 * The headers of `writeHead` with each `Vary` widened, or else with `fallback` as their `Vary`. They
 * are a record, a flat list or a list of pairs, and none of them is ours to edit.
 */
function widenAll(headers: object, fills: Fills, fallback: unknown): object {
  const isList = Array.isArray(headers);
  const isFlat = isList && !Array.isArray(headers[0]);
  let pairs: Pair[] = isList ? headers : Object.entries(headers);
  if (isFlat)
    pairs = headers.flatMap((_name, at) => (at % 2 ? [] : [headers.slice(at, at + 2) as Pair]));

  if (pairs.some(([name]) => isVary(name))) {
    pairs = pairs.map((pair) => (isVary(pair[0]) ? [pair[0], widen(pair[1], fills)] : pair));
  } else if (fallback) pairs = [...pairs, ["Vary", fallback]];
  else return headers;
  if (!isList) return Object.fromEntries(pairs);
  return isFlat ? pairs.flat() : pairs;
}

/** Most responses have no `Vary`, and need no copy of their headers. */
function lacksVary(headers: object): boolean {
  if (Array.isArray(headers)) return false;
  for (const name in headers) if (isVary(name)) return false;
  return true;
}

export function watchVary(res: Outgoing, fills: Fills): void {
  // Inherited methods are looked up at each call, since Express swaps the prototype after this.
  const inherited = Object.getPrototypeOf(res);
  const ownSet = res.setHeader !== inherited?.setHeader && res.setHeader;
  const ownWrite = res.writeHead !== inherited?.writeHead && res.writeHead;

  // Also here, since earlier middleware can set `Vary` from its own `writeHead`, which runs after ours.
  function setHeader(name: string, value: Value): unknown {
    const set = ownSet || Object.getPrototypeOf(res).setHeader;
    return Reflect.apply(set, res, [name, isVary(name) ? widen(value, fills) : value]);
  }

  function writeHead(...args: unknown[]): unknown {
    const current = res.getHeader("vary");
    const value = widen(current, fills);
    // The headers follow the status, or the status and a reason.
    const at = args[2] ? 2 : 1;
    const headers = args[at];
    const hasHeaders = !!headers && typeof headers === "object";
    const fallback = !current && value;
    if (hasHeaders && (fallback || !lacksVary(headers)))
      args[at] = widenAll(headers, fills, fallback);
    // After a first `setHeader`, Node merges the given headers, which loses repeats and refuses pairs.
    if (value !== current && (current || !hasHeaders) && !res.headersSent)
      setHeader("Vary", value as string);
    const write = ownWrite || Object.getPrototypeOf(res).writeHead;
    return write && Reflect.apply(write, res, args);
  }

  // V8 takes the function in `res.setHeader = () => {}` for a lasting one. It would keep each request
  // until a full collection, which doubles a server's resident memory.
  Object.assign(res, { setHeader, writeHead });
}
