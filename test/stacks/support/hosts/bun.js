// Runs the twins of one table on Bun, each with a server of its own.
import { reheader } from "../../../../dist/bun.js";
import { answer } from "./remote.js";

const host = {
  runtime: "bun",
  adapter: reheader,
  addressOf: (tls) => ({ tls }),
  portOf: (server) => server.port,
  serve(options, { address, after }) {
    const server = Bun.serve(Object.assign(options, address));
    after(() => void server.stop(true));
    return server;
  },
};

// Taken before a tracer can patch it.
const { serve } = Bun;
const table = await import(`../../tables/${process.argv[2]}`);
serve({
  hostname: "127.0.0.1",
  port: process.env.PORT,
  idleTimeout: 0,
  fetch: (request) => answer(request, table, host),
});
