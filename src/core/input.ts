import type { Draft, Head } from "./draft.js";
import { headerName } from "./names.js";
import type { HeadersView, RuleInput } from "./types.js";
import { parseUrl } from "./url.js";

export function viewOf(draft: Draft): HeadersView {
  const get = (name: string): string | null => draft.get(headerName(name));
  const has = (name: string): boolean => get(name) !== null;
  // Named, since V8 is slow to name a function after a symbol.
  const entries = (): ArrayIterator<[string, string]> =>
    [...new Set(draft.names())]
      .sort()
      .map((name) => [name, draft.get(name)])
      .filter((pair): pair is [string, string] => pair[1] !== null)
      .values();
  return { get, has, [Symbol.iterator]: entries };
}

/** Finds the peer's address, given the draft and the context. */
export type Locate<Context> = (draft: Draft, context: Context) => string | undefined;

/** One pass over the rules. Callbacks see it as their `RuleInput`; its costly parts are lazy. */
export class Input<Context = unknown> implements RuleInput<Context> {
  declare readonly request: Request;
  declare readonly context: Context;
  /** Whether a promise from a callback is an error. */
  declare readonly sync: boolean;
  /** The rule that is running. */
  step: { readonly label: string } | undefined;
  readonly #draft: Draft;
  readonly #peer: Locate<never> | string | undefined;
  #url: URL | undefined;
  #headers: HeadersView | undefined;

  constructor(
    draft: Draft,
    context: Context,
    peer: Locate<Context> | string | undefined,
    sync = false,
  ) {
    this.request = draft.head as Request;
    this.context = context;
    this.sync = sync;
    this.#draft = draft;
    this.#peer = peer;
  }

  get draft(): Draft {
    return this.#draft;
  }

  get headers(): HeadersView {
    this.#headers ??= viewOf(this.#draft);
    return this.#headers;
  }

  get url(): URL {
    this.#url ??= parseUrl(this.#draft.head.url);
    return this.#url;
  }

  get remoteAddress(): string | undefined {
    const peer = this.#peer;
    return typeof peer === "function" ? peer(this.#draft, this.context as never) : peer;
  }
}

/** The input's request, for a helper that needs no whole `Request`. Callers may pass their own input. */
export function headOf(input: RuleInput): Head {
  return (input as Input).draft?.head ?? input.request;
}
