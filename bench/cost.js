// What an adapter adds to a server's processor time for a request. The forms take turns in one server.
import { NODES } from "../test/support/runtimes.js";
import { switchable, takeTurns } from "./compare.js";
import { median, table } from "./report.js";
import { usual } from "./scenarios.js";
import { adapterOf, serving, wrapper } from "./serving.js";

/** A tick of /proc/<pid>/stat, in microseconds. */
const TICK = 10_000;

const JSON_POST = {
  method: "POST",
  headers: { ...usual.headers, "content-type": "application/json" },
  body: JSON.stringify({ page: "2", text: "x".repeat(1000) }),
};

const ANSWER = `const answer = (key, page) => (page === "2" ? (key ?? "none") : "no page");`;

const hono = (runtime) =>
  switchable(
    runtime,
    `import { Hono } from "hono"; import { reheader } from "reheader/hono"; ${ANSWER}
  const app = (middleware) => (middleware ? new Hono().use(middleware) : new Hono())
    .get("/", (c) => c.text(answer(c.req.header("customer-key"), c.req.query("page"))))
    .post("/", async (c) => c.text(answer(c.req.header("customer-key"), (await c.req.json()).page))).fetch;
  const forms = {
    bare: app(),
    empty: app(async (c, next) => { await next(); }),
    inPlace: app(async (c, next) => { usual.edit(c.req.raw.headers); await next(); }),
    idiom: app(async (c, next) => { c.req.raw = idiom(c.req.raw, usual.edit); await next(); }),
    ours: app(reheader(usual.rules)),
  };`,
  );

const direct = (runtime) =>
  switchable(
    runtime,
    `${wrapper(runtime)} ${ANSWER}
  const respond = ({ headers }, page) => new Response(answer(headers.get("customer-key"), page));
  const bare = (request) => request.method === "GET"
    ? respond(request, new URL(request.url).searchParams.get("page"))
    : request.json().then(({ page }) => respond(request, page));
  const forms = {
    bare,
    inPlace: (request) => (usual.edit(request.headers), bare(request)),
    idiom: (request) => bare(idiom(request, usual.edit)),
    ours: wrap(usual.rules, bare),
  };`,
  );

const node =
  () => `import { createServer } from "node:http"; import { reheader } from "reheader/node";
  import { usual } from "./bench/scenarios.js"; ${ANSWER}
  function bare(req, res) {
    const respond = (page) => res.end(answer(req.headers["customer-key"], page));
    if (req.method === "GET") return respond(new URL(req.url, "http://host").searchParams.get("page"));
    const chunks = [];
    req.on("data", (chunk) => chunks.push(chunk)).on("end", () => respond(JSON.parse(Buffer.concat(chunks)).page));
  }
  function inPlace(req, res) {
    const { headers } = req;
    usual.edit({ get: (name) => headers[name], set: (name, value) => { headers[name] = value; }, delete: (name) => delete headers[name] });
    bare(req, res);
  }
  const forms = { bare, inPlace, ours: reheader(usual.rules, bare) };
  let current;
  createServer((req, res) => {
    if (req.method !== "PUT") return current(req, res);
    current = forms[req.headers.form];
    res.end();
  }).listen(PORT, "127.0.0.1");`;

/** Deno and workerd refuse an edit in place, and Node's own request cannot be copied. */
function formsOf(source, runtime) {
  const editable = !["deno", "workerd"].includes(runtime);
  return [
    "bare",
    source === hono && "empty",
    editable && "inPlace",
    source !== node && "idiom",
    "ours",
  ].filter(Boolean);
}

async function measure(title, source, runtimes, entryOf) {
  if (runtimes.length === 0) return;
  const row = table(
    title,
    "Adapter",
    "Runtime",
    "Request",
    "Bare, µs",
    "Adds, µs",
    "Adapter ÷ bare",
    "In place ÷ bare",
    "Copy ÷ bare",
    ...(source === hono ? ["Empty middleware ÷ bare"] : []),
  );
  for (const runtime of runtimes) {
    const forms = formsOf(source, runtime);
    for (const [name, request] of [
      ["GET", {}],
      ["JSON POST", JSON_POST],
    ]) {
      const rounds = await serving(runtime, source(runtime), (server) =>
        takeTurns(server, forms, request),
      );
      const of = (figure) => median(rounds.map(figure));
      const ratio = (form) =>
        forms.includes(form)
          ? of((round) => round[form].cpu / round.bare.cpu).toFixed(2)
          : "not possible";
      const times = [of(({ bare }) => bare.cpu), of(({ bare, ours }) => ours.cpu - bare.cpu)];
      row(
        `\`${entryOf(runtime)}\``,
        runtime,
        name,
        ...times.map((time) => (time * TICK).toFixed()),
        ...["ours", "inPlace", "idiom", ...(source === hono ? ["empty"] : [])].map(ratio),
      );
    }
  }
}

const TITLE = "The server's processor time for a request";

export const nodeCost = (runtimes) =>
  measure(
    TITLE,
    node,
    runtimes.filter((runtime) => NODES.includes(runtime)),
    () => "reheader/node",
  );
export const honoCost = (runtimes) => measure(TITLE, hono, runtimes, () => "reheader/hono");
export const handlerCost = (runtimes) => measure(TITLE, direct, runtimes, adapterOf);
