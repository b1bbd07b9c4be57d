// Serves the build on Deno, where the headers of an incoming request cannot be edited.
import { Server } from "./.svelte-kit/output/server/index.js";
import { manifest } from "./.svelte-kit/output/server/manifest.js";

const server = new Server(manifest);
await server.init({ env: {} });

Deno.serve({ hostname: "127.0.0.1", port: Deno.env.get("PORT") }, (request, { remoteAddr }) =>
  server.respond(request, { getClientAddress: () => remoteAddr.hostname }),
);
