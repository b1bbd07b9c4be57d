import { sequence } from "@sveltejs/kit/hooks";
import { reheader } from "reheader/sveltekit";
import { attachTo } from "./report.js";
import { laterRules, onReject, rules } from "./rules.js";
import { seen } from "./views.js";

async function outer({ event, resolve }) {
  attachTo(event.request);
  if (event.request.headers.get("x-between") === "early")
    event.locals.early = event.request.clone();
  if (event.request.headers.has("x-outer")) event.cookies.set("early", "1", { path: "/" });
  const response = await resolve(event);
  if (event.request.headers.has("x-login") || !response.ok) seen("outer", event);
  return response;
}

async function between({ event, resolve }) {
  const mode = event.request.headers.get("x-between");
  if (!mode) return resolve(event);
  if (mode === "early") return resolve({ ...event, request: event.locals.early });
  const request = mode === "replace" ? new Request(event.request) : event.request;
  const response = await resolve({ ...event, request });
  response.headers.set("x-between", request.headers.get("customer-key"));
  return response;
}

export const handle = sequence(outer, reheader(rules, { onReject }), between, reheader(laterRules));

export const handleError = ({ event, error }) => ({
  message: seen("hook", event, { error: String(error) }) && "Failed",
});

export function handleFetch({ event, request, fetch }) {
  if (event.url.pathname !== "/static") seen("hook", event);
  return fetch(request.url.includes("rebuilt") ? new Request(request) : request);
}
