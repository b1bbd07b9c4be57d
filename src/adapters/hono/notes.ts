// Carries trust into a Hono app from rules outside it, such as a wrapper around `app.fetch` or the
// app that mounts it, when the request is replaced before this app's first `reheader` sees it.
import type { Context } from "hono";
import { type Draft, firstDraft } from "../../core/draft.js";
import { listeners } from "../common/step.js";
import { quirks } from "../hosts/any.js";

let notes: WeakMap<object, Draft> | undefined;

function executionCtxOf(c: Context): unknown {
  try {
    return c.executionCtx;
  } catch {
    // Hono throws where the host passed none.
    return undefined;
  }
}

function note(draft: Draft, anchor: object | undefined): void {
  if (!anchor) return;
  notes ??= new WeakMap();
  notes.set(anchor, draft);
}

function anchorOf(c: Context, request: Request): object | undefined {
  // Only Workers pass a `ctx`, and asking for one elsewhere costs a thrown error.
  const { anchor, usesCtx } = quirks();
  return anchor?.(request, c.env, usesCtx && executionCtxOf(c));
}

/** From now on, the other adapters leave notes too. Programs without Hono pay nothing for them. */
export function askForNotes(): void {
  const { anchor } = quirks();
  if (!anchor) return;
  listeners.note = (draft, context) => {
    // The generic adapter has a list of arguments, that of Workers `{ env, ctx }`, and others one argument.
    const { ctx } = Object(context);
    const [env, second = ctx] = Array.isArray(context) ? context : [context];
    note(draft, anchor(firstDraft(draft).request, env, second));
  };
}

export function leaveNote(c: Context, draft: Draft): void {
  if (quirks().anchor) note(draft, anchorOf(c, firstDraft(draft).request));
}

export function readNote(c: Context): Draft | undefined {
  const anchor = notes && anchorOf(c, c.req.raw);
  return anchor && notes?.get(anchor);
}
