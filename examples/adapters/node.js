// node examples/adapters/node.js
import { serve } from "@hono/node-server";
import { alias, reheader } from "reheader";

const handler = (request) => new Response(request.headers.get("customer-key"));

serve({
  fetch: reheader([alias("customer-key", "custmer-key")], handler),
  hostname: "127.0.0.1",
  port: Number(process.env.PORT ?? 3000),
});
