// How the rules take a value: literals are checked once, functions on each request.
import type { Draft } from "../core/draft.js";
import { after, defineRule, type Pending, type RuleInfo } from "../core/engine.js";
import type { Input } from "../core/input.js";
import { refusal, toText } from "../core/text.js";
import type { Rule, Value } from "../core/types.js";

/** What `fromHeader`, `fromQuery` and `fromCookie` tell a rule about the value they give. */
export interface Reader {
  /** How the helper was called, for labels. */
  text: string;
  /** The headers that it reads. A query parameter is written `?name`. */
  sources: readonly string[];
  /** Set if the helper checks what it reads, so that its value counts as the server's. */
  vouched?: boolean;
}

/** What a rule that writes `value` to `names` can say about itself. */
export function describe(verb: string, names: readonly string[], value: unknown): RuleInfo {
  const { text, sources, vouched } = (typeof value === "function" ? value : {}) as Partial<Reader>;
  if (!sources) return { label: `${verb}(${names.join(", ")})` };
  return {
    label: `${verb}(${names.join(", ")}, ${text})`,
    fills: names.flatMap((name) => sources.map((source) => [name, source] as const)),
    copies: !vouched,
  };
}

/** The text of a value that is known when the rule is built. */
export function literal(name: string, value: unknown): string | null {
  const text = toText(name, value);
  const error = text && refusal(name, text);
  if (error) throw new TypeError(error.message);
  return text;
}

type Store = (draft: Draft, text: string | null) => void;

/** A function that finds the text of `value` for a request and hands it to `store`. */
export function resolver<Context>(
  name: string,
  value: Value<Context>,
  store: Store,
): (draft: Draft, input: Input<Context>) => Pending {
  if (typeof value === "function") {
    return (draft, input) =>
      after(input, value(input), (result) => store(draft, draft.accept(name, result)));
  }
  const text = literal(name, value);
  return (draft) => void store(draft, text);
}

/** A rule that stores a value, unless that would put the client's text in a trusted name. */
export function valueRule<Context>(
  info: RuleInfo,
  resolve: (draft: Draft, input: Input<Context>) => Pending,
): Rule<Context> {
  const { fills } = info;
  if (!fills || !info.copies) return defineRule(info, resolve);
  return defineRule<Context>(info, (draft, input) =>
    fills.some(([target, source]) => draft.trust?.blocks(target, source))
      ? undefined
      : resolve(draft, input),
  );
}
