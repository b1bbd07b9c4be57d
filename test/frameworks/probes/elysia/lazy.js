// An app that loads the plugin through `import()`. It prints what its routes answer to a forged login.
import { setTimeout as sleep } from "node:timers/promises";
import { Elysia } from "elysia";

const login = ({ headers }) => headers["x-login"] ?? "nobody";
const app = new Elysia({ aot: !process.argv.includes("dynamic") })
  .get("/early", login)
  // Copied, since Elysia 1.2 trips over a module's missing prototype before it calls any plugin.
  .use(import("./lazy-plugin.js").then((module) => ({ ...module })))
  .get("/late", login)
  .get("/fixed", "Fixed.")
  .listen({ hostname: "127.0.0.1", port: 0 });

// Timers run in order, so this one follows all that the plugin has put off.
await app.modules;
await sleep(20);

const answers = [];
for (const path of ["early", "late", "fixed"]) {
  const response = await fetch(app.server.url + path, { headers: { "x-login": "admin" } });
  answers.push(response.ok ? await response.text() : response.status);
}
console.log(JSON.stringify(answers));
process.exit();
