// Each way to write a middleware, chosen by the header `x-mode`.
import { cookies, headers } from "next/headers";
import { NextRequest, NextResponse } from "next/server";
import { reheader as generic } from "reheader";
import { reheader } from "reheader/next";
import { EARLY } from "./early";
import { LIBRARIES } from "./libraries";
import * as logins from "./logins";
import { attachedTo, attachTo, report, viewsOf } from "./report";
import { laterRules, onReject, rules } from "./rules";
import { jarOf } from "./views";

const LOGINS = { ...logins };
const SHARED = NextResponse.next();

// Plays a later Next.js, which has renamed the header that lists the overrides.
if (process.env.RESPELT) {
  const { next } = NextResponse;
  NextResponse.next = (init) => {
    const response = next(init);
    response.headers.delete("x-middleware-override-headers");
    return response;
  };
}

function withOwn(source) {
  const own = new Headers(source);
  own.set("x-own", "1");
  return { request: { headers: own } };
}

const moved = ({ nextUrl }) => Object.assign(nextUrl.clone(), { pathname: "/page" });

const MODES = {
  nothing: () => {},
  next: () => NextResponse.next(),
  shared: () => SHARED,
  request: (request) => NextResponse.next(withOwn(request.headers)),
  store: async () => NextResponse.next(withOwn(await headers())),
  empty: () => NextResponse.next({ request: { headers: new Headers() } }),
  rewrite: (request) => NextResponse.rewrite(moved(request)),
  "rewrite-request": (request) => NextResponse.rewrite(moved(request), withOwn(request.headers)),
  external: (request) => NextResponse.rewrite(request.headers.get("x-to")),
  redirect: (request) => NextResponse.redirect(moved(request)),
  cookie() {
    const response = NextResponse.next({ headers: { "x-answer": "1" } });
    response.cookies.set("made", "1");
    return response;
  },
  async answer(request) {
    const { nextUrl } = request;
    const views = {
      ...viewsOf(request),
      nextUrl: { url: nextUrl.href, query: Object.fromEntries(nextUrl.searchParams) },
      cookies: { cookies: jarOf(request.cookies) },
    };
    if (!request.headers.has("x-generic")) {
      views.store = {
        headers: Object.fromEntries(await headers()),
        cookies: jarOf(await cookies()),
      };
    }
    const { basePath, pathname } = nextUrl;
    const more = {
      body: await request.text(),
      attached: attachedTo(request),
      basePath,
      pathname,
      runtime: process.env.NEXT_RUNTIME,
    };
    return new Response(report("middleware", views, more));
  },
  throw() {
    throw new Error("a middleware failed");
  },
};

const later = reheader(laterRules);

async function own(request, event) {
  const between = request.headers.get("x-between");
  if (!between) return MODES[request.headers.get("x-mode") ?? "next"](request);
  const next =
    between === "replace" ? new NextRequest(request.url, { headers: request.headers }) : request;
  const response = await later(next, event);
  response.headers.set("x-between", request.headers.get("customer-key"));
  return response;
}

const alone = reheader(rules, undefined, { onReject });
const composed = reheader(rules, own);
const wrapped = generic(rules, own);
const LENIENT = {
  onReject: (_error, { request }) =>
    request.headers.get("x-lenient") === "next"
      ? NextResponse.next()
      : NextResponse.rewrite(request.url.replace(/private.*/, "page")),
};
const lenient = reheader(rules, undefined, LENIENT);
const lenientWrapped = generic(rules, own, LENIENT);
const harmless = reheader([], MODES.throw);

export default function middleware(request, event) {
  const has = (name) => request.headers.has(name);
  attachTo(request);
  if (has("x-library")) return LIBRARIES[request.headers.get("x-library")](request, event);
  if (has("x-with")) return LOGINS[request.headers.get("x-with")](request, event);
  if (has("x-early")) return EARLY[request.headers.get("x-early")](request, event);
  if (has("x-lenient")) return (has("x-generic") ? lenientWrapped : lenient)(request, event);
  if (has("x-harmless")) return harmless(request, event);
  if (has("x-generic")) return wrapped(request, event);
  return (has("x-mode") || has("x-between") ? composed : alone)(request, event);
}
