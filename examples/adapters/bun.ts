// npx bun examples/adapters/bun.ts
import { alias } from "reheader";
import { reheader } from "reheader/bun";

Bun.serve(
  reheader([alias("customer-key", "custmer-key")], {
    hostname: "127.0.0.1",
    port: process.env.PORT ?? 3000,
    routes: {
      "/": (request) => new Response(request.headers.get("customer-key")),
      "/users/:id": (request) => new Response(request.params.id),
    },
  }),
);
