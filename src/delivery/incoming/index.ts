// Delivers the rules' result by editing Node's own request, which cannot be copied.
import { BUILT_FROM, type Draft, isChanged } from "../../core/draft.js";
import { everyStep, isThenable } from "../../core/engine.js";
import type { Guard, Recipient, Rejection } from "../guard.js";
import { LazyDraft, LazyInput } from "../lazy/input.js";
import { editIncoming, type Incoming } from "./edit.js";
import { NodeHead } from "./head.js";
import { setScheme } from "./scheme.js";
import { type Outgoing, watchVary } from "./vary.js";

export type { Incoming };

export interface Context {
  req: Incoming;
  res?: Outgoing;
}

/** What becomes of a request. Exactly one of `pass` and `answer` is called, unless one `fail`s. */
interface Outcomes {
  pass(): unknown;
  answer(response: Response): Promise<void>;
  fail(error: unknown): unknown;
}

/** Runs the rules on a request. The result is that of its outcome. */
export type Deliver = (context: Context, outcomes: Outcomes) => unknown;

function locate(_draft: Draft, { req }: Context): string | undefined {
  return req.socket?.remoteAddress;
}

function open(req: Incoming): Draft {
  return new LazyDraft(new NodeHead(req), req[BUILT_FROM]);
}

const RECIPIENT: Recipient<Context> = {
  reopen: ({ context }) => open(context.req),
  show(draft, input) {
    if (!isChanged(draft)) return;
    const { req } = input.context;
    editIncoming(req, draft);
    // After a failure these are two heads, and `onReject` reads the input's.
    (draft.head as NodeHead).detach();
    (input.draft.head as NodeHead).detach();
    req[BUILT_FROM] = draft;
  },
};

/** A request target has no fragment (RFC 9112 section 3.2), and routers disagree on what one means. */
function dropFragment(req: Incoming): void {
  if (req.url?.includes("#")) req.url = req.url.slice(0, req.url.indexOf("#"));
  if (req.originalUrl?.includes("#"))
    req.originalUrl = req.originalUrl.slice(0, req.originalUrl.indexOf("#"));
}

/**
 * @codegenie/serverless-express sets `readable` to false once the app has been called, and a body
 * parser that starts later skips the body. So after a wait, the app starts as it would have before.
 */
function whileReadable(req: Incoming, action: () => unknown): unknown {
  if (req.readable !== false || req.readableFlowing !== null || req.destroyed) return action();
  req.readable = true;
  try {
    return action();
  } finally {
    req.readable = false;
  }
}

export function deliverToIncoming({ steps, fills, check }: Guard<Context>): Deliver {
  const movesOrigin = everyStep(steps).some(({ label }) => label === "publicUrl");

  return (context, { pass, answer, fail }) => {
    const { req, res } = context;
    dropFragment(req);
    if (movesOrigin) setScheme(req);
    const input = new LazyInput(open(req), context, locate);

    function settle(rejection: Response | undefined): unknown {
      if (rejection) return answer(rejection).catch(fail);
      if (res?.setHeader && fills.length > 0) watchVary(res, fills);
      return pass();
    }

    let outcome: Rejection;
    try {
      outcome = check(input, RECIPIENT);
    } catch (error) {
      return fail(error);
    }
    if (!isThenable(outcome)) return settle(outcome);
    const { readable } = req;
    return outcome.then(
      (rejection) => (readable ? whileReadable(req, () => settle(rejection)) : settle(rejection)),
      fail,
    );
  };
}
