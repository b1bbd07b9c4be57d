// Runs the twins of one table on workerd. A Worker's exports are fixed when it starts, so those here
// stand for what the current twin has given to `kit.serve` and `kit.bind`.
import { DurableObject, env, WorkerEntrypoint } from "cloudflare:workers";
import unsafe from "workerd:unsafe";
import { reheader } from "../../../../dist/workers.js";
import { answer } from "./remote.js";

const current = {};

const standIn = (name, Base) =>
  new Proxy(class extends Base {}, { construct: (_class, args) => new current[name](...args) });

export const Room = standIn("Room", DurableObject);
export const Entry = standIn("Entry", WorkerEntrypoint);

const host = {
  runtime: "workerd",
  adapter: reheader,
  portOf: () => PORT,
  serve: (worker, { env }) => Object.assign(current, { worker, env }),
  tools: ({ after }) => ({
    /** What the Worker gets. It is new for each twin, since libraries keep state on it. */
    env: { ...env },
    /** Takes the classes behind the bindings `Room` and `Entry`. */
    bind(classes) {
      Object.assign(current, classes);
      after(() => unsafe.deleteAllDurableObjects());
    },
    /** Drops each Durable Object from memory, and leaves its hibernatable WebSockets open. */
    hibernate: () => unsafe.evictAllDurableObjects(),
  }),
};

export const workerFor = (table) => ({
  async fetch(request, _env, ctx) {
    if (new URL(request.url).hostname === "127.0.0.1") return answer(request, table, host);
    try {
      return await current.worker.fetch(request, current.env, ctx);
    } catch (error) {
      // workerd's own 500 would not say why.
      return new Response(error.stack, { status: 500 });
    }
  },
});
