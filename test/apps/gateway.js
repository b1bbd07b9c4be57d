import { alias, required, trusted, when } from "reheader";
import { forward } from "reheader/forward";

const rules = [
  when(({ url }) => url.pathname === "/guarded", [required("x-key", { status: 401 })]),
  alias("customer-key", "custmer-key"),
  trusted("x-login", async () => "ann"),
];

export function handler(request) {
  // An abort must get through after a collection.
  if (globalThis.gc && request.url.includes("id=")) setTimeout(gc, 10);
  return forward(request, request.url.endsWith("/down") ? DOWN : `${UPSTREAM}/base`, rules);
}
