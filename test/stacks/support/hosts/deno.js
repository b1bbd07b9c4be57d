// Runs the twins of one table on Deno, each with a server of its own.
import { reheader } from "../../../../dist/deno.js";
import { answer } from "./remote.js";

const host = {
  runtime: "deno",
  adapter: reheader,
  addressOf: (tls) => tls,
  portOf: (server) => server.addr.port,
  serve({ fetch }, { address, after }) {
    const server = Deno.serve({ ...address, onListen() {} }, fetch);
    // It resolves only when the client has closed its sockets, which is after the job.
    after(() => void server.shutdown());
    return server;
  },
};

// Taken before a tracer can patch it.
const { serve } = Deno;
const table = await import(`../../tables/${Deno.args[0]}`);
serve({ hostname: "127.0.0.1", port: Number(Deno.env.get("PORT")) }, (request) =>
  answer(request, table, host),
);
