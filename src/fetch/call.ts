// What the two kinds of call, with a URL and with a Request, have in common.
import type { Draft } from "../core/draft.js";
import type { Input } from "../core/input.js";
import type { Send } from "../core/send.js";
import type { Awaitable } from "../core/types.js";

/** A call with the rules' result in the place of the caller's arguments. */
export interface Outgoing {
  /** All that the call says, as an init. It has no body. */
  fields(): RequestInit;
  /** Whether it had a body. Ask only once it has been sent. */
  hasBody(): boolean;
  /** Gives the body for one more call after a redirect. A stream has none to give. */
  readonly again: (() => Awaitable<BodyInit>) | undefined;
  send(fetch: Send): Awaitable<Response>;
  /** Sends the next step of a redirect, with arguments of the same kind. */
  sendTo(fetch: Send, url: string, changes: Changes): Awaitable<Response>;
}

/** What a redirect can change beside the URL. */
interface Changes {
  readonly method: string;
  readonly headers: Record<string, string>;
  readonly body: BodyInit | null;
  readonly referrer?: string;
  readonly referrerPolicy?: ReferrerPolicy;
}

/** The arguments of a `fetch`, read at once as `fetch` does. */
export interface Call {
  readonly draft: Draft;
  readonly input: Input;
  readonly signal: AbortSignal | null | undefined;
  /** Applies the draft. `follows` says that we follow redirects, and `fetch` must not. */
  finish(follows: boolean): Promise<Outgoing>;
}

export function isRequest(input: unknown): input is Request {
  return "bodyUsed" in Object(input);
}

export const tagOf = (value: unknown): string => ({}).toString.call(value).slice(8, -1);

/** Bun also takes an async generator function. */
export function isStream(body: unknown): boolean {
  return Symbol.asyncIterator in Object(body) || tagOf(body) === "AsyncGeneratorFunction";
}

/** `fetch` reads the members of an init by name, so inherited ones and getters count. */
export function membersOf(init: object): RequestInit {
  const members: Record<PropertyKey, unknown> = {};
  // The last prototype is Object's, of whichever realm.
  for (let from = init; from; from = Object.getPrototypeOf(from)) {
    if (Object.hasOwn(from, "isPrototypeOf")) break;
    for (const key of Reflect.ownKeys(from)) {
      if (key === "constructor" || key in members) continue;
      const value: unknown = Reflect.get(init, key);
      if (value !== undefined) members[key] = value;
    }
  }
  return members;
}
