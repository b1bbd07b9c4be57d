import { type NextMiddleware, NextResponse } from "next/server";
import { remove, set } from "reheader";
import { reheader } from "reheader/next";

export const typed: NextMiddleware = reheader([remove("x-debug")]);
export const inferred = reheader(
  [set("x-a", ({ context }) => context.event.sourcePage)],
  (request) => NextResponse.rewrite(request.nextUrl.clone()),
  { onReject: (error) => NextResponse.json(error.names), vary: false },
);

// @ts-expect-error The context is typed.
reheader([set("x-a", ({ context }) => context.event.missing)]);
// @ts-expect-error The request is typed.
reheader([], (request) => request.missing);
// @ts-expect-error Options come third.
reheader([], { vary: false });
