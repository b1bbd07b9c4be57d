// Delivers the rules' result by editing the Request that a framework keeps hold of.
import { Draft } from "../../core/draft.js";
import { scrub } from "../../core/engine.js";
import { Input, type Locate } from "../../core/input.js";
import type { Guard } from "../guard.js";
import { recall, remember, resume } from "../history.js";
import { overwrite } from "./overwrite.js";
import { type EarlierRun, restoredUrl, restoreHeaders, standInFor } from "./replay.js";
import type { RequestState } from "./state.js";

export { moveUrl } from "./moved-url.js";
export { isMasked, unmasked } from "./overwrite.js";
export { type RequestState, stateOf } from "./state.js";

interface InPlaceOptions<Context> {
  readonly request: Request;
  /** The URL that the framework routes by, if not the request's. A condition must test this one. */
  readonly url?: string;
  readonly context: Context;
  readonly locate?: Locate<Context>;
  readonly state: RequestState;
  /** Given for a request that the framework has made itself, from the result of these rules. */
  readonly earlier?: EarlierRun | undefined;
  /** Brings the framework's other views into line. It is also called after a failure. */
  show(draft: Draft): void;
}

/** Edits the requests that the framework holds, and resolves to the answer if the rules reject it. */
export async function deliverInPlace<Context>(
  guard: Guard<Context>,
  { request, url = request.url, context, locate, state, earlier, show }: InPlaceOptions<Context>,
): Promise<Response | undefined> {
  let subject = request;
  if (earlier) subject = standInFor(request, restoredUrl(url, earlier));
  else if (url !== request.url) subject = standInFor(request, url);
  const draft = resume(subject, recall(state));
  const settle = earlier && restoreHeaders(draft, request, earlier);
  state.held.add(request);

  return guard.check(new Input(draft, context, locate), {
    reopen: () => resume(request, draft.earlier),
    show(result, input) {
      const hasPassed = result === draft;
      // The unread branch of a clone would hold the whole upload.
      if (subject !== request) subject.body?.cancel().catch(() => {});
      if (hasPassed) settle?.();
      overwrite(result, state.held);
      remember(state, result);
      if (hasPassed) {
        state.runs.set(guard, { input: draft.request, output: new Headers(request.headers) });
      } else {
        // The framework's request has been edited, and `onReject` is promised what was sent.
        Object.assign(input, { request: result.request });
      }
      show(result);
    },
  });
}

/** Clears what the rules guard, before an adapter gives up on a request. An error page reads it. */
export function clearInPlace<Context>(guard: Guard<Context>, request: Request): Draft {
  const draft = scrub(guard.steps, new Draft(request));
  overwrite(draft, [request]);
  return draft;
}
