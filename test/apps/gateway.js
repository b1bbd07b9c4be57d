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

const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

async function collect() {
  for (let round = 0; round < 2; round++) {
    await sleep(5);
    if (globalThis.Bun) Bun.gc(true);
    else gc();
  }
  return new Response(null, { status: 204 });
}

/** What a handler may do with the answer. A test names one in `x-handling`. */
const HANDLINGS = {
  drop: async () => new Response(null, { status: 204 }),
  async peek(answer) {
    await answer.body.getReader().read();
    return new Response(null, { status: 204 });
  },
  "keep the body": ({ body }) => collect().then(() => new Response(body)),
  wait: (answer) => sleep(100).then(() => answer),
};

export function handler(request) {
  if (request.url.endsWith("/collect")) return collect();
  // An abort must get through after a collection.
  if (globalThis.gc && request.url.includes("id=")) setTimeout(gc, 10);
  const options = JSON.parse(request.headers.get("x-options") ?? "{}");
  for (const name in CALLBACKS) options[name] &&= CALLBACKS[name];
  const upstream = request.url.endsWith("/down") ? DOWN : `${UPSTREAM}/base`;
  const handling = HANDLINGS[request.headers.get("x-handling")];
  const answer = forward(request, upstream, rules, options);
  return handling ? answer.then(handling) : answer;
}
