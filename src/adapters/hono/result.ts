// The rules' result for one Hono request. It becomes a native Request only when something asks.
import { rebuild } from "../../core/copy.js";
import type { Draft, Source } from "../../core/draft.js";
import { isClosed } from "../../runtimes/request.js";
import type { LazyHead } from "../common/lazy.js";
import { buildCopy } from "../hosts/any.js";
import type { Env } from "../hosts/server.js";

/**
 * After a validator the body lives only in Hono's cache, where `c.req.json()` finds it. The copy's
 * body is spent too, so that `cloneRawRequest` turns to the cache and nobody reads an empty one.
 */
function copyIfSpent({ request, url }: Draft): Request | undefined {
  if (/^(GET|HEAD)$/.test(request.method) && isClosed(request)) return rebuild(request, url, null);
  // Asking a GET about its body would make @hono/node-server build a whole Request first.
  if (request.method === "GET" || !(request.bodyUsed || request.body?.locked)) return undefined;
  const copy = rebuild(request, url, new Uint8Array(1));
  copy.body?.getReader().read();
  return copy;
}

export class Result implements LazyHead, Source {
  declare readonly draft: Draft;
  declare readonly env: Env | undefined;
  /** Once there is one, it is the truth, since a handler can edit its headers. */
  declare built: Request | undefined;

  constructor(draft: Draft, env: Env | undefined, built?: Request) {
    this.draft = draft;
    this.env = env;
    this.built = built;
  }

  get url(): string {
    return this.draft.url ?? this.draft.head.url;
  }

  get method(): string {
    return this.draft.head.method;
  }

  get headers(): Source {
    return this;
  }

  get(name: string): string | null {
    return this.built ? this.built.headers.get(name) : this.draft.get(name.toLowerCase());
  }

  keys(): Iterable<string> {
    return this.built ? this.built.headers.keys() : this.draft.names();
  }

  toRequest(): Request {
    this.built ??= buildCopy(this.draft, this.env, copyIfSpent(this.draft));
    return this.built;
  }

  /** The request that has the body now. Unless it is `built`, its headers are not the result. */
  bodyOwner(): Request {
    const { head } = this.draft;
    return this.built ?? (head instanceof Result ? head.bodyOwner() : (head as Request));
  }
}
