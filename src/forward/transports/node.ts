// Node through `fetch`, for a call that cannot go straight to the dispatcher.
import type { Draft } from "../../core/draft.js";
import type { Send } from "../../core/send.js";
import { keepWhileRead } from "../../runtimes/body.js";
import { streamOf } from "./dispatcher/body.js";
import { needsWatch } from "./dispatcher/closing.js";
import { dispatcherFor } from "./dispatcher/under-fetch.js";
import {
  globalDispatcher,
  heededFields,
  isDecodable,
  isOwnFetch,
  mayAskFor,
} from "./dispatcher/undici.js";
import { answerOf, watchedUploadOf, withInit, withRequest } from "./fetch.js";
import type { Transport } from "./transport.js";

const CONDITIONS = [
  "if-none-match",
  "if-modified-since",
  "if-match",
  "if-unmodified-since",
  "if-range",
];

/** The init that makes `fetch` act as a gateway's client, and not as a browser. */
function gatewayInit(draft: Draft, upload: ReadableStream | null): RequestInit {
  // With credentials, Node 24.15 tries to answer a 401 itself, and fails if there was an upload.
  const init: RequestInit & { dispatcher?: object } = { credentials: "omit" };
  // By default Node adds `cache-control: no-cache` to a conditional request, which rules out a 304.
  // In this mode it adds `max-age=0` instead, which our dispatcher takes off again.
  if (CONDITIONS.some((name) => draft.get(name) !== null)) init.cache = "no-cache";
  const isRevalidated = !!init.cache && draft.get("cache-control") === null;
  // Code in a `vm` context, as under Jest, cannot see the global dispatcher.
  if ((upload || isRevalidated || needsWatch()) && globalDispatcher(1)) {
    init.dispatcher = dispatcherFor(upload, isRevalidated);
  }
  return init;
}

/**
 * `fetch(request)` pipes the upload into a stream that our dispatcher cannot reach, so the init
 * names it again. It names nothing once a wrapper of `fetch` has copied or read the request.
 */
function uploadInit(upload: ReadableStream): RequestInit {
  return {
    get body() {
      return upload.locked ? undefined : upload;
    },
    duplex: "half",
  } as RequestInit;
}

export function nodeTransport(fetch: Send, isGlobal: boolean): Transport {
  return {
    carriesWebSockets: false,
    canKeepEncoding: false,
    canSendHost: () => false,
    mayAskFor,
    decodes: isDecodable,
    prepare(call) {
      const { draft } = call;
      const upload = watchedUploadOf(call);
      // The `fetch` option gets the Request alone.
      const reachable = isGlobal ? upload : null;
      const extra = gatewayInit(draft, reachable);
      const send =
        isGlobal && isOwnFetch(fetch)
          ? withInit(fetch, call, upload, { ...heededFields(draft.request), ...extra })
          : withRequest(fetch, call, upload, extra, reachable ? uploadInit(reachable) : undefined);
      return async () => {
        const response = await send();
        keepWhileRead(draft, response);
        // The socket holds the stream of `fetch`, so only one of ours can tell that it was dropped.
        return answerOf(response, (body) => streamOf(body.getReader()));
      };
    },
  };
}
