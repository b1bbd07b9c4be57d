// The errors for a caller's mistake, each of which names its cure.

/** Marks a rule. Registered, so that the ESM and CJS builds know each other's. */
export const RULE: unique symbol = /* @__PURE__ */ Symbol.for("reheader.rule");

/** It gives the type alone, as the value may be a secret. */
export function mistake(expected: string, actual: unknown, cure = ""): TypeError {
  const type = actual === null || Number.isNaN(actual) ? actual : typeof actual;
  return new TypeError(`Expected ${expected}, but got ${type}. ${cure}`.trim());
}

/** The error for something that was passed in the place of a Request. */
export function notARequest(actual: unknown): TypeError {
  const { then, req, raw, rawHeaders } = Object(actual);
  let cure = "The request is the first argument.";
  if ((req?.raw ?? raw)?.headers?.get) cure = 'In Hono, pass c.req.raw, or use "reheader/hono".';
  else if (rawHeaders || (raw ?? req)?.rawHeaders)
    cure = 'For a request of Node\'s own, use "reheader/node".';
  else if (then) cure = "Await the promise first.";
  return mistake("a Request", actual, cure);
}

/**
 * Throws if the value is a rule, or a list with one in it. JavaScript lets a caller put a rule in
 * the place of an option or past the last parameter, where it would guard nothing.
 */
export function refuseRules(value: unknown): void {
  if (Array.isArray(value)) {
    for (const item of value) refuseRules(item);
  } else if (typeof value === "function" && RULE in value) {
    throw new TypeError("A rule is out of place. Put all the rules in one list: [first, second].");
  }
}

/** `extra` holds the arguments past the last parameter, here and below. */
export function assertFunction(value: unknown, role: string, extra?: unknown[]): void {
  refuseRules([value, extra]);
  if (typeof value !== "function") throw mistake(`a function for ${role}`, value);
}

/** Also catches `required("a", "b")`, where the second name would pass for options. */
export function assertOptions(value: unknown, extra?: unknown[]): void {
  refuseRules([value, extra]);
  if (value !== undefined && (typeof value !== "object" || Array.isArray(value))) {
    throw mistake("an object of options (several names go in one array)", value);
  }
}
