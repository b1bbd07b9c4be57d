import { sequence } from "astro:middleware";
import { reheader } from "reheader/astro";
import { attachTo } from "./report.js";
import { laterRules, onReject, rules } from "./rules.js";
import { seen } from "./views.js";

async function outer(context, next) {
  if (context.isPrerendered) return next();
  // From here on Astro holds the client's cookies, parsed.
  context.cookies.get("sid");
  attachTo(context.request);
  const { request } = context;
  if (request.headers.get("x-between") === "early") context.locals.early = request.clone();
  const mode = request.headers.get("x-outer");
  if (mode === "assign") context.request = new Request(context.request);
  if (mode === "cookies") {
    context.cookies.set("added", "early");
    context.cookies.delete("theme");
  }
  try {
    return await next(mode === "rewrite" ? `/page${context.url.search}` : undefined);
  } finally {
    seen("outer", context);
  }
}

async function between(context, next) {
  const mode = !context.isPrerendered && context.request.headers.get("x-between");
  if (!mode) return next();
  if (mode === "early") return next(context.locals.early);
  if (mode === "clone") await context.request.clone().text();
  const response = await next(mode === "replace" ? new Request(context.request) : undefined);
  response.headers.set("x-between", context.request.headers.get("customer-key"));
  return response;
}

export const onRequest = sequence(
  outer,
  reheader(rules, { onReject }),
  between,
  reheader(laterRules),
);
