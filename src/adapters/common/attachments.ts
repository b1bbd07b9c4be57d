// Gives the copy what a framework has put on the input, such as srvx's `runtime` and `ip`, h3's
// `context`, itty-router's `params`, Astro's symbols or the members of a subclass.
import type { Draft } from "../../core/draft.js";
import { keepAlive } from "../../runtimes/request.js";
import { isRecord, refreshCookies, refreshQuery } from "./parsed.js";
import { asSubclass, subclassOf } from "./subclass.js";

type Attached = Request & Record<string | symbol, unknown>;

/** Unregistered symbols on a plain request are the runtime's own state. */
function isAttachment(key: string | symbol): boolean {
  return typeof key === "string" || Symbol.keyFor(key) !== undefined;
}

/** What stands on the copy for a value that showed the input's URL, query, headers or cookies. */
function refreshed(key: string | symbol, value: unknown, copy: Request, draft: Draft): unknown {
  const { url, headers } = draft.request;
  if (value === headers) return copy.headers;
  if (draft.url && value instanceof URL && value.href === url) return new URL(copy.url);
  if (draft.url && value instanceof URLSearchParams) {
    const isQuery = `${value}` === `${new URL(url).searchParams}`;
    return isQuery ? new URL(copy.url).searchParams : value;
  }
  const isStale = key === "query" ? draft.url : key === "cookies" && draft.edit("cookie");
  if (!isStale || !isRecord(value)) return value;
  const record = Object.assign(Object.create(Object.getPrototypeOf(value)), value);
  if (key === "query") refreshQuery(record, draft);
  else refreshCookies(draft, record);
  return record;
}

/** Returns the copy, or an instance of the input's subclass that has taken its place. */
export function withAttachments(plain: Request, draft: Draft): Request {
  const input = draft.request as Attached;
  const subclass = subclassOf(input, plain);
  const { copy, derived } = subclass ? asSubclass(plain, input, subclass) : { copy: plain };
  const keys = subclass ? Reflect.ownKeys(input) : Reflect.ownKeys(input).filter(isAttachment);
  // srvx has `ip` on a prototype, and itty-router's proxy shows each param as a property.
  if ("ip" in input) keys.push("ip");
  if (input.proxy) keys.push(...Object.keys(input.params ?? {}));

  for (const key of keys) {
    if (key in plain || derived?.has(key)) continue;
    const own = Object.getOwnPropertyDescriptor(input, key);
    // A cached URL or another request would lead back to what the rules removed.
    if (key === "_url" || own?.value instanceof Request) continue;
    if (own?.value) own.value = refreshed(key, own.value, copy, draft);
    if (own) Reflect.defineProperty(copy, key, own);
    else if (!(key in copy)) Reflect.set(copy, key, input[key]);
  }
  if (copy !== plain) keepAlive(plain, copy);
  return copy;
}
