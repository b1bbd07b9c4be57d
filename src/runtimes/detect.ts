// Which runtime this is. Workers, Bun and Deno all imitate `process`, so Node is what is left.
// Only this folder reads the flags. Other code asks the questions in request.ts and fetch.ts.
declare const Bun: unknown;
declare const Deno: unknown;
declare const WebSocketPair: unknown;

export const isBun: boolean = typeof Bun !== "undefined";
export const isDeno: boolean = typeof Deno !== "undefined";
export const isWorkerd: boolean = typeof WebSocketPair !== "undefined";
export const isNode: boolean = !isBun && !isDeno && !isWorkerd;

/** The choice that belongs to this runtime. */
export function forRuntime<T>(choices: Record<"node" | "bun" | "deno" | "workerd", T>): T {
  if (isBun) return choices.bun;
  if (isDeno) return choices.deno;
  return isWorkerd ? choices.workerd : choices.node;
}
