// A transport says what it can do, and sends one call.
import type { Draft } from "../../core/draft.js";
import type { Awaitable } from "../../core/types.js";
import type { Deadline } from "../deadline.js";
import type { Upstream } from "../target.js";

/** What the caller asks of a transport. */
export interface Needs {
  readonly decoding: boolean;
  readonly host: boolean;
}

/** What is sent. */
export interface Call {
  /** The request, with every edit that the upstream is to see. */
  readonly draft: Draft;
  readonly upstream: Upstream;
  /** With the query. Join it to the origin as text: resolving `//host/x` would change the host. */
  readonly path: string;
  /** Whether a compressed response must be left as it is. */
  readonly keepsEncoding: boolean;
  readonly deadline: Deadline | undefined;
}

export interface Answer {
  /** Its headers are writable, unless it is an upgrade. */
  readonly response: Response;
  /** Whether it was made in this process, and so has passed no decoder. */
  readonly isLocal: boolean;
}

export interface Transport {
  readonly carriesWebSockets: boolean;
  /** Whether it can follow `keepsEncoding`. */
  readonly canKeepEncoding: boolean;
  /** Whether a `host` header reaches this upstream, while TLS still checks the upstream's name. */
  canSendHost(upstream: Upstream): boolean;
  /** Whether we can tell what it does with a body in this coding. */
  mayAskFor(coding: string): boolean;
  /** Whether it decodes this `content-encoding`, after a call with this `accept-encoding`. */
  decodes(encoding: string, accepted: string, keepsEncoding: boolean): boolean;
  /** Throws for a mistake of the caller's, and gives the function that sends the call. */
  prepare(call: Call): Awaitable<() => Promise<Answer>>;
  /** The body of an answer to HEAD that has no length, where the server would make one up. */
  bodyOfHead?(): ReadableStream;
}
