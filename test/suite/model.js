// Random rules as data, and the plainest possible reading of them, on an object.
import fc from "fast-check";
import * as R from "reheader";

export const NAMES = ["x-a", "x_a", "x-b", "y", "cookie"];

const BUILDERS = { ...R };
const name = fc.constantFrom(...NAMES);
const value = fc.constantFrom("v", "w", null);
const kinds = (...names) => fc.constantFrom(...names);

export const specs = fc.oneof(
  fc.tuple(kinds("set", "append", "setDefault", "update", "whenHas"), name, value),
  fc.tuple(kinds("remove", "keepOnly"), kinds(...NAMES, "x*")),
  fc
    .tuple(kinds("rename", "copy", "alias"), name, name, fc.boolean())
    .filter(([, a, b]) => a !== b),
  fc.tuple(kinds("required"), name),
);

/** `give` wraps what a callback returns: in a promise or not. */
export function ruleOf([kind, a, b, keep], give) {
  const upper = a.toUpperCase();
  if (kind === "copy") return R.set(upper, R.fromHeader(b));
  if (kind === "alias") return R.alias(upper, b, { keep });
  if (kind === "rename") return R.rename(upper, b);
  if (kind === "whenHas") return R.when(({ headers }) => give(headers.has(a)), [R.set("y", b)]);
  return b === undefined ? BUILDERS[kind](upper) : BUILDERS[kind](upper, () => give(b));
}

const matches = (pattern, key) => (pattern === "x*" ? key.startsWith("x") : key === pattern);
const without = (state, test) =>
  Object.fromEntries(Object.entries(state).filter(([key, text]) => !test(key, text)));

const MODEL = {
  set: (state, a, b) => ({ ...state, [a]: b }),
  copy: (state, a, b) => ({ ...state, [a]: state[b] ?? null }),
  setDefault: (state, a, b) => (state[a] || b === null ? state : { ...state, [a]: b }),
  update: (state, a, b) => (a in state ? { ...state, [a]: b } : state),
  whenHas: (state, a, b) => (a in state ? { ...state, y: b } : state),
  rename: (state, a, b) => (a in state ? { ...state, [a]: null, [b]: state[a] } : state),
  remove: (state, a) => without(state, (key) => matches(a, key)),
  keepOnly: (state, a) => without(state, (key) => !matches(a, key)),
  required: (state, a) => (state[a] ? state : undefined),
  append(state, a, b) {
    if (b === null) return state;
    return { ...state, [a]: state[a] ? state[a] + (a === "cookie" ? "; " : ", ") + b : b };
  },
  alias(state, a, b, keep) {
    const first = state[a] || state[b];
    return first ? { ...state, [a]: first, [b]: keep ? first : null } : state;
  },
};

/** The headers that the rules should leave, or the code of their rejection. */
export function modelOf(list, headers) {
  let state = { ...headers };
  for (const [kind, ...args] of list) {
    const next = MODEL[kind](state, ...args);
    if (!next) return "missing";
    state = without(next, (_, text) => text === null);
  }
  return state;
}
