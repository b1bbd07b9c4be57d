// Runs one twin of a stack, and records what its app saw and what its client got.
//
// A host is what differs by runtime. Each file in hosts/ has one:
//
//   runtime           its name.
//   adapter           the `reheader` that guards its servers.
//   tools(kit)        gives what a kit has besides, such as `serve` and `upstream`.
//   connect(server, kit)  resolves to a function that makes one call as a client.
import { setImmediate as turn } from "node:timers/promises";
import { reheader as onElysia } from "../../../dist/elysia.js";
import { reheader as onHono } from "../../../dist/hono.js";
import { reheader as onFetch } from "../../../dist/index.js";
import { editedByHand, fromClient, MODES, rulesFor } from "./rules.js";

function createKit(host, rules, form, { seen, outside, closers }) {
  const into = (list) => (value) => void list.push(JSON.parse(JSON.stringify(value)));
  const middleware = {
    middleware: host.adapter,
    "reheader/hono": onHono,
    "reheader/elysia": onElysia,
  }[form];
  const kit = {
    /** Whether this is the twin without reheader, which stands behind a gateway that keeps TLS. */
    isByHand: !form,
    see: into(seen),
    seeOutside: into(outside),
    after: (close) => void closers.push(close),
    /** Adds the rules to an app, if they are to be middleware. */
    useRules: (app) => (middleware ? app.use(middleware(rules)) : app),
    /** Wraps what the runtime's own adapter takes, if that is to happen at this place. */
    guard: (target, place = "server") => (form === place ? host.adapter(rules, target) : target),
    wrap: (fetch) => (form === "app.fetch" ? onFetch(rules, fetch) : fetch),
  };
  return Object.assign(kit, host.tools(kit));
}

/** What the tests need to know of a table, which they cannot import. */
export function listOf(table, { runtime }) {
  const stacks = Object.entries(table.stacks)
    .filter(([, { notOn }]) => !notOn?.includes(runtime))
    .map(([name, stack]) => ({
      name,
      forms: stack.forms ?? table.forms,
      shows: stack.shows,
      keeps: stack.keeps ?? {},
      refusals: stack.refusals ?? {},
      differs: stack.differs?.runtime === runtime ? stack.differs : undefined,
      random: (stack.random ?? []).map(({ source }) => source),
      clocks: stack.clocks ?? [],
      hasEarly: !!stack.early,
    }));
  return { stacks, modes: Object.keys(MODES) };
}

/** Without `form`, this is the twin without reheader. `refused` are calls to make without a key. */
export async function runTwin(table, host, { name, form, mode, refused }) {
  const stack = table.stacks[name];
  const [seen, outside, replies, calls, closers] = [[], [], [], [], []];
  const jar = new Map();
  const rules = form && rulesFor(mode, table.trust);
  const kit = createKit(host, rules, form, { seen, outside, closers });

  try {
    const target = await table.start(stack, kit);
    const send = typeof target === "function" ? target : await host.connect(target, kit);
    /** `token` is sent as `X-Token`, which a rule copies to `authorization`. */
    const ask = async (path = "/?page=2", options = {}) => {
      const call = { path, cookies: [...jar.values()], ...options };
      const head = form ? fromClient(call, !refused) : editedByHand(call);
      const reply = await send({ ...call, ...head });
      for (const line of [reply.headers["set-cookie"] ?? []].flat()) {
        jar.set(line.split("=")[0], line.split(";")[0]);
      }
      calls.push(call);
      replies.push(reply);
      return reply;
    };
    if (refused) for (const call of refused) await ask(call.path, call);
    else await (stack.visit ? stack.visit(ask, kit) : ask());
    // Loggers write when the response has finished.
    await turn();
  } finally {
    for (const close of closers.reverse()) await close();
  }
  return { seen, outside, replies, calls };
}
