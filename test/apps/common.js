// The rules and the handler that every app under test shares.
import {
  alias,
  clientAddress,
  custom,
  fromCookie,
  fromQuery,
  publicUrl,
  remove,
  removeCookie,
  removeQuery,
  required,
  set,
  setDefault,
  trusted,
  update,
  when,
} from "reheader";

const has =
  (name) =>
  ({ url }) =>
    url.searchParams.has(name);
const pause = () => new Promise((resolve) => setTimeout(resolve, 5));
const fail = () => {
  throw new Error("a rule failed");
};

export const rules = [
  when(has("async"), [custom("pause", pause)]),
  when(has("fail"), [custom("fail", fail)]),
  when(has("guarded"), [required("x-key")]),
  alias("customer-key", "custmer-key"),
  setDefault("gsid", fromQuery("gsid")),
  removeQuery("gsid"),
  remove("x-debug"),
  update("sec-websocket-protocol", (list) =>
    list.split(", ").filter((name) => !/^auth/.test(name)),
  ),
  update("cookie", (cookie) => cookie.replace("old", "new")),
  removeCookie("secret*"),
  trusted("x-login", ({ headers }) => (headers.has("x-key") ? "ann" : null)),
  set("x-theme", fromCookie("theme")),
  set("x-peer", ({ remoteAddress }) => remoteAddress),
];

// On workerd the peer is whoever `cf-connecting-ip` names.
const proxy = { trust: ["loopback"] };
export const behindProxy = [publicUrl(proxy), trusted("x-real-ip", clientAddress(proxy))];

const aborted = new Set();

/** A stream that never ends. It holds the signal alone, as handlers do, and collects garbage. */
function watch(signal, id) {
  signal.addEventListener("abort", () => aborted.add(id));
  const pull = async (controller) => {
    await pause();
    globalThis.gc?.();
    controller.enqueue(new TextEncoder().encode("."));
  };
  return new Response(new ReadableStream({ pull }));
}

export async function mirror(request, extra) {
  const { method, url, headers } = request;
  const query = new URL(url).searchParams;
  if (query.has("watch")) return watch(request.signal, query.get("watch"));
  if (query.has("aborted")) return Response.json(aborted.has(query.get("aborted")));
  if (query.has("proxy")) {
    return fetch(query.get("proxy"), { method, headers, body: request.body, duplex: "half" });
  }
  if (query.has("relay")) return fetch(query.get("relay"));
  const seen = { method, url, headers: Object.fromEntries(headers), body: await request.text() };
  return Response.json({ ...seen, ...extra }, { headers: { vary: "Customer-Key" } });
}
