// Which runtime this is. Workers, Bun and Deno all imitate `process`, so Node is what is left.
// Other code asks the questions in the files beside this one, or has a transport of `forward` chosen.
declare const Bun: unknown;
declare const Deno: unknown;
declare const WebSocketPair: unknown;

export const isBun: boolean = typeof Bun !== "undefined";
export const isDeno: boolean = typeof Deno !== "undefined";
export const isWorkerd: boolean = typeof WebSocketPair !== "undefined";
export const isNode: boolean = !isBun && !isDeno && !isWorkerd;
