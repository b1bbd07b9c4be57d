// Widens `Vary` on a response of Node's own, in each way that an app can set it.
import { type Fills, widened } from "../../core/vary.js";
import type { NodeResponse } from "./types.js";

type Method = (...args: unknown[]) => unknown;

function isVary(name: unknown): boolean {
  return typeof name === "string" && name.length === 4 && name.toLowerCase() === "vary";
}

function widen<Value>(value: Value, fills: Fills): Value | string {
  return widened(Array.isArray(value) ? value.join(", ") : `${value ?? ""}`, fills) ?? value;
}

/** `writeHead` takes a record, a flat list or a list of pairs, and none of them is ours to edit. */
function widenAll(headers: object, fills: Fills): object {
  if (!Array.isArray(headers)) {
    let result = headers as Record<string, unknown>;
    for (const name in headers) {
      if (isVary(name)) result = { ...result, [name]: widen(result[name], fills) };
    }
    return result;
  }
  return headers.map((item, at) => {
    if (Array.isArray(headers[0])) return isVary(item[0]) ? [item[0], widen(item[1], fills)] : item;
    return at % 2 === 1 && isVary(headers[at - 1]) ? widen(item, fills) : item;
  });
}

export function watchVary(res: NodeResponse & { writeHead?: Method }, fills: Fills): void {
  const { setHeader, writeHead } = res;
  // Also here, since earlier middleware can set `Vary` from its own `writeHead`, which runs after ours.
  res.setHeader = (name, value) =>
    setHeader.call(res, name, isVary(name) ? widen(value, fills) : value);
  res.writeHead = (...args) => {
    const value = widen(res.getHeader("vary"), fills);
    if (value && !res.headersSent) setHeader.call(res, "Vary", value);
    // The headers follow the status, or the status and a reason.
    const at = args[2] ? 2 : 1;
    const headers = args[at];
    if (headers && typeof headers === "object") args[at] = widenAll(headers, fills);
    return writeHead?.apply(res, args);
  };
}
