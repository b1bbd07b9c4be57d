import { alias, required, trusted, when } from "reheader";
import { forward } from "reheader/forward";

const rules = [
  when(({ url }) => url.pathname === "/guarded", [required("x-key", { status: 401 })]),
  alias("customer-key", "custmer-key"),
  trusted("x-login", async () => "ann"),
];

/** The options that are functions. A test asks for one with `true`. */
const CALLBACKS = {
  fetch: (request) => fetch(request),
  onError: (error, { headers }) =>
    new Response(`${error.name} for ${headers.get("x-login")}`, { status: 503 }),
};

export function handler(request) {
  // An abort must get through after a collection.
  if (globalThis.gc && request.url.includes("id=")) setTimeout(gc, 10);
  const options = JSON.parse(request.headers.get("x-options") ?? "{}");
  for (const name in CALLBACKS) options[name] &&= CALLBACKS[name];
  const upstream = request.url.endsWith("/down") ? DOWN : `${UPSTREAM}/base`;
  return forward(request, upstream, rules, options);
}
