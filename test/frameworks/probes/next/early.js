// Middleware that makes its response from the client's request, chosen by the header `x-early`.
import { NextRequest, NextResponse } from "next/server";
import { custom, reheader as generic, trusted } from "reheader";
import { reheader } from "reheader/next";
import { rules } from "./rules";

/** Makes the response, runs the rules, and returns that response from behind them. */
function early(make, adapter = reheader) {
  return (request, event) => {
    const response = make(request);
    return adapter(rules, () => response)(request, event);
  };
}

const next = (request) => NextResponse.next({ request });

export const EARLY = {
  next: early(next),
  generic: early(next, generic),
  rewrite: early((request) => NextResponse.rewrite(request.nextUrl, { request })),
  plain: early((request) => new Response(null, next(request))),
  // These are the response's headers, which Next copies onto the request.
  echo: early(({ headers }) => {
    const logins = [...headers].filter(([name]) => name.endsWith("login"));
    return NextResponse.next({ headers: logins });
  }),
  later: early(next, (list, middleware) => reheader(list, reheader([], middleware))),
  during(request, event) {
    let response;
    const make = custom("make", () => {
      response = next(request);
    });
    return reheader([rules, make], () => response)(request, event);
  },
  own: early((request) => {
    const headers = new Headers(request.headers);
    headers.set("x-login", "bob");
    return next({ headers });
  }),
  edited: reheader(rules, (request) => {
    request.headers.set("x-login", "bob");
    return next(request);
  }),
  nested: reheader(rules, ({ url, headers }, event) =>
    reheader([trusted("x-login", "bob")])(new NextRequest(url, { headers }), event),
  ),
};
