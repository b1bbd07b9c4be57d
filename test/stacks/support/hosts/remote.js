// The part that Bun, Deno and workerd share. A twin runs inside the runtime, but its client and its
// upstream are Node's, at the `relay` of its job, so that each runtime gets the same bytes.
import { listOf, runTwin } from "../twin.js";

// Taken before a tracer can patch it.
const plainFetch = fetch.bind(globalThis);

const post = async (url, value) =>
  (await plainFetch(url, { method: "POST", body: JSON.stringify(value) })).json();

/** Answers a GET with the table's list, and a POST with the record of that job. */
export async function answer(request, table, { serve, portOf, addressOf, ...host }) {
  if (request.method === "GET") return Response.json({ value: listOf(table, host) });
  // A tracer that must export by HTTP sends here.
  if (request.url.endsWith("/traces")) return new Response(await request.text());
  const { relay, upstream, tls, ...job } = await request.json();

  const tools = (kit) => ({
    /** Where a server listens. */
    address: { hostname: "127.0.0.1", port: 0, ...(kit.isByHand && addressOf?.(tls)) },
    serve: (options) => serve(kit.guard(options), kit),
    upstream: async () => upstream,
    ...host.tools?.(kit),
  });
  const connect = (server, kit) => async (call) => {
    const to = { port: portOf(server), isSecure: kit.isByHand };
    const { error, reply, seen } = await post(relay, { to, call });
    if (error) throw new Error(error);
    for (const value of seen) kit.see(value);
    return reply;
  };

  try {
    return Response.json({ value: await runTwin(table, { ...host, tools, connect }, job) });
  } catch (error) {
    return Response.json({ error: `${error}\n${error.stack}` });
  }
}
