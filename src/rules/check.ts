// Rules that reject a request.
import type { Draft } from "../core/draft.js";
import { after, defineRule } from "../core/engine.js";
import { type CheckOptions, HeaderError, type HeaderErrorCode } from "../core/errors.js";
import { assertOptions, mistake, refuseRules } from "../core/mistakes.js";
import { headerName, headerNames } from "../core/names.js";
import type { Awaitable, Rule, RuleInput } from "../core/types.js";

/** The part of a Standard Schema (zod, valibot) that `validate` uses. */
export interface StandardSchema {
  readonly "~standard": {
    readonly validate: (value: unknown) => Awaitable<{ readonly issues?: unknown }>;
  };
}

/** What `validate` tests a value with. */
export type Check<Context = unknown> =
  RegExp | StandardSchema | ((value: string, input: RuleInput<Context>) => Awaitable<boolean>);

type Reject = (code: HeaderErrorCode, names: readonly string[], message: string) => never;

function rejecter(options: CheckOptions | undefined, extra: unknown[]): Reject {
  assertOptions(options, extra);
  // Made once and dropped, so that a bad status or response header throws now.
  new HeaderError({ ...options, code: "invalid" });
  return (code, names, message) => {
    throw new HeaderError({ ...options, code, names, message: options?.message ?? message });
  };
}

/** The message for missing headers. It does not ask for a trusted one, which no client can send. */
function askFor({ trust }: Draft, names: readonly string[], verb: string, glue: string): string {
  const open = names.filter((name) => !trust?.covers(name)).join(glue);
  const sealed = names.filter((name) => trust?.covers(name)).join(" and ");
  const cure = sealed && ` Only the server can set ${sealed}, so check your credentials.`;
  return `A required header is missing.${open && ` ${verb} ${open}.`}${cure}`;
}

/**
 * Rejects the request as `missing` unless all these headers are there and not blank.
 *
 * @example
 * ```ts
 * import { required } from "reheader";
 *
 * required("authorization", { status: 401, responseHeaders: { "www-authenticate": "Bearer" } });
 * ```
 */
export function required(
  name: string | readonly string[],
  options?: CheckOptions,
  ...extra: never[]
): Rule {
  const names = headerNames(name);
  const reject = rejecter(options, extra);
  return defineRule({ label: `required(${names.join(", ")})` }, (draft): undefined => {
    const missing = names.filter((key) => !draft.get(key));
    if (missing.length > 0) reject("missing", missing, askFor(draft, missing, "Send", " and "));
  });
}

/**
 * Wants exactly one of these headers: none is `missing`, and more is `conflict`. Put it before an
 * `alias` of the same names, which fills them all.
 *
 * @example
 * ```ts
 * import { oneOf } from "reheader";
 *
 * oneOf(["authorization", "x-api-key"]);
 * ```
 */
export function oneOf(names: readonly string[], options?: CheckOptions, ...extra: never[]): Rule {
  const keys = headerNames(names);
  const reject = rejecter(options, extra);
  const conflict = `These headers conflict. Send exactly one of ${keys.join(", ")}.`;
  return defineRule({ label: `oneOf(${keys.join(", ")})` }, (draft): undefined => {
    const present = keys.filter((key) => draft.get(key));
    if (present.length === 0)
      reject("missing", keys, askFor(draft, keys, "Send exactly one of", ", "));
    if (present.length > 1) reject("conflict", present, conflict);
  });
}

/**
 * Rejects the request as `invalid` if the header is there and fails the check. A blank value is
 * checked, and repeated values are checked as one joined string, so anchor a RegExp at both ends.
 *
 * @example
 * ```ts
 * import { validate } from "reheader";
 *
 * validate("x-api-version", /^[12]$/);
 * ```
 */
export function validate<Context = unknown>(
  name: string,
  check: Check<Context>,
  options?: CheckOptions,
  ...extra: never[]
): Rule<Context> {
  const key = headerName(name);
  const reject = rejecter(options, extra);
  refuseRules(check);
  // Looked for first, since some schemas are also functions.
  const schema = (check as Partial<StandardSchema> | undefined)?.["~standard"];
  const test = check instanceof RegExp ? (value: string) => value.search(check) >= 0 : check;
  if (!schema && typeof test !== "function") {
    throw mistake("a RegExp, a predicate or a Standard Schema", check);
  }
  const judge = (passed: unknown): void => {
    // The failure of a `safeParse` is an object, and so truthy.
    if (passed && (passed as { success?: unknown }).success !== false) return;
    // A schema's own messages can quote the value, so they are not passed on.
    reject("invalid", [key], `The header ${key} is invalid. Correct its value.`);
  };

  return defineRule<Context>({ label: `validate(${key})` }, (draft, input) => {
    const value = draft.get(key);
    if (value === null) return undefined;
    return schema
      ? after(input, schema.validate(value), ({ issues }) => judge(!issues))
      : after(input, (test as Exclude<typeof test, StandardSchema>)(value, input), judge);
  });
}
