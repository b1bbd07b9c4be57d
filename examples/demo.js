// Starts a server on loopback, sends it three requests, shows what its handler saw, and exits.
import { once } from "node:events";
import { serve } from "@hono/node-server";
import { alias, fromQuery, reheader, remove, required, setDefault, trusted } from "reheader";

const logins = new Map([["k1", "ann"]]);

const rules = [
  alias("customer-key", "custmer-key"),
  setDefault("gsid", fromQuery("gsid")),
  remove("x-internal-*"),
  trusted("x-login", ({ headers }) => logins.get(headers.get("customer-key"))),
  required("customer-key"),
];

// This handler knows nothing of the rules.
const handler = (request) => Response.json(Object.fromEntries(request.headers));

const server = serve({ fetch: reheader(rules, handler), hostname: "127.0.0.1", port: 0 });
await once(server, "listening");

async function show(title, path, sent) {
  const response = await fetch(`http://127.0.0.1:${server.address().port}${path}`, {
    headers: sent,
  });
  const seen = await response.json();
  console.log(`\n${title}: GET ${path} -> ${response.status}`);
  if (!response.ok) return console.log(`  ${JSON.stringify(seen)}`);

  const row = (...cells) =>
    console.log(
      `  ${cells
        .map((cell) => (cell ?? "-").padEnd(18))
        .join("")
        .trimEnd()}`,
    );
  row("header", "client sent", "handler saw");
  for (const name of ["customer-key", "custmer-key", "gsid", "x-internal-role", "x-login"]) {
    if (name in sent || name in seen) row(name, sent[name], seen[name]);
  }
}

await show("An old spelling and a forged login", "/orders", {
  "custmer-key": "k1",
  "x-login": "admin",
  "x-internal-role": "root",
});
await show("A download link", "/export?gsid=abc", { "customer-key": "k2" });
await show("No key", "/orders", {});
server.close();
