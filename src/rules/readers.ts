// The value helpers.
import { isThenable } from "../core/engine.js";
import { HeaderError } from "../core/errors.js";
import { headOf } from "../core/input.js";
import { assertFunction, mistake, refuseRules } from "../core/mistakes.js";
import { headerName } from "../core/names.js";
import { trim } from "../core/text.js";
import type { Awaitable, HeaderValue, RuleInput } from "../core/types.js";
import { queryOf } from "../core/url.js";
import { cookieName, cookieValue } from "./cookies.js";
import { parameterName } from "./query.js";
import type { Reader } from "./values.js";

/** Changes a value that a helper has read. It runs only when the value is there and not blank. */
export type ValueMap<Context = unknown, Result = HeaderValue> = (
  value: string,
  input: RuleInput<Context>,
) => Awaitable<HeaderValue | Result>;

/** What a value helper returns: pass it to a rule as the value. */
export type ValueReader<Context = unknown, Result = HeaderValue> = (
  input: RuleInput<Context>,
) => Awaitable<Result>;

/** A map may also give a record or `Headers`, which only `trusted` with a list of names takes. */
type Mapped = HeaderValue | object;
/** What the helper then gives. Every kind of header value widens to `HeaderValue`. */
type Read<Result, Given = NoInfer<Awaited<Result>>> = unknown extends Result
  ? Given
  : Mapped extends Result
    ? HeaderValue
    : [Given] extends [HeaderValue]
      ? HeaderValue
      : Given | null;

function reader<Context, Given>(
  info: Reader,
  read: (input: RuleInput) => string | null,
  map: ValueMap<Context, unknown> | undefined,
): ValueReader<Context, Given> {
  if (map === undefined) return Object.assign(read, info) as never;
  assertFunction(map, "map");
  return Object.assign((input: RuleInput<Context>) => {
    const text = trim(read(input) ?? "");
    return text ? map(text, input) : null;
  }, info) as ValueReader<Context, Given>;
}

/**
 * The value of a header as it stands at this rule.
 *
 * @example
 * ```ts
 * import { fromHeader, setDefault } from "reheader";
 *
 * setDefault("authorization", fromHeader("x-api-key", (key) => `Bearer ${key}`));
 * ```
 */
export function fromHeader<Context = unknown, Result extends Mapped = HeaderValue>(
  name: string,
  map?: ValueMap<Context, Result>,
  ...extra: never[]
): ValueReader<Context, Read<Result>> {
  refuseRules(extra);
  const source = headerName(name);
  const info = { text: `fromHeader(${source})`, sources: [source] };
  return reader(info, ({ headers }) => headers.get(source), map);
}

/**
 * The first of these query parameters that is there and not blank. Names are case-sensitive.
 * A parameter that repeats with differing values rejects the request as `conflict`.
 *
 * @example
 * ```ts
 * import { fromQuery, setDefault } from "reheader";
 *
 * setDefault("authorization", fromQuery("token", (token) => `Bearer ${token}`));
 * ```
 */
export function fromQuery<Context = unknown, Result extends Mapped = HeaderValue>(
  name: string | readonly string[],
  map?: ValueMap<Context, Result>,
  ...extra: never[]
): ValueReader<Context, Read<Result>> {
  refuseRules(extra);
  const names = [name].flat().map(parameterName);
  if (names.length === 0) throw new TypeError("The list is empty. Name at least one parameter.");

  const read = (input: RuleInput): string | null => {
    const parameters = new URLSearchParams(queryOf(headOf(input).url));
    for (const key of names) {
      const [first, ...rest] = parameters.getAll(key).map(trim).filter(Boolean);
      if (rest.some((value) => value !== first)) {
        const message = `The query parameter "${key}" has differing values. Send it once.`;
        throw new HeaderError({ code: "conflict", names: [key], message });
      }
      if (first) return first;
    }
    return null;
  };
  const info = { text: `fromQuery(${names.join(", ")})`, sources: names.map((key) => `?${key}`) };
  return reader(info, read, map);
}

/**
 * The first cookie of this name in the `cookie` header as it stands at this rule, unquoted and
 * percent-decoded where that is valid. The name is case-sensitive.
 *
 * @example
 * ```ts
 * import { fromCookie, setDefault } from "reheader";
 *
 * setDefault("x-session", fromCookie("sid"));
 * ```
 */
export function fromCookie<Context = unknown, Result extends Mapped = HeaderValue>(
  name: string,
  map?: ValueMap<Context, Result>,
  ...extra: never[]
): ValueReader<Context, Read<Result>> {
  refuseRules(extra);
  cookieName(name);
  const read = ({ headers }: RuleInput): string | null => cookieValue(headers.get("cookie"), name);
  return reader({ text: `fromCookie(${name})`, sources: ["cookie"] }, read, map);
}

/**
 * The data as pure-ASCII JSON. Any text fits in a header this way, and `JSON.parse` reads it back.
 *
 * @example
 * ```ts
 * import { json, set } from "reheader";
 *
 * set("x-account", json({ city: "Zürich" })); // {"city":"Z\u00fcrich"}
 * ```
 */
export function json(data: unknown): string {
  const text: string | undefined = JSON.stringify(data);
  if (text === undefined || isThenable(data)) throw mistake("data for json(), awaited", data);
  return text.replace(
    /[^ -~]/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}
