// npx deno run --allow-net=127.0.0.1 --allow-env examples/adapters/deno.ts
import { alias } from "reheader";
import { reheader } from "reheader/deno";

Deno.serve(
  { hostname: "127.0.0.1", port: Number(Deno.env.get("PORT") ?? 3000) },
  reheader(
    [alias("customer-key", "custmer-key")],
    (request) => new Response(request.headers.get("customer-key")),
  ),
);
