// Frameworks that keep Node's server inside an object of their own. Some cannot be bundled.
import assert from "node:assert/strict";
import { Agent, createServer } from "node:http";
import { createRequire } from "node:module";
import { publicUrl } from "reheader";
import { reheader } from "reheader/node";
import { afterCase, FORGED, inBothModes, listen, send } from "./kit.js";

const load = (name) => import(createRequire(`${TOOLS}/`).resolve(name));
const LOOPBACK = { host: "127.0.0.1", hostname: "127.0.0.1", port: 0 };

async function assertGuarded(server) {
  const { port } = server.address();
  assert.equal((await send(port, FORGED)).text, "ann");
  assert.equal((await send(port, { "X-Login": "admin" })).status, 400);
}

function assertRefused(rules, ...values) {
  for (const value of values) assert.throws(() => reheader(rules, value), /Expected a server/);
}

export const cases = {
  ...inBothModes({
    async hapi(rules) {
      const server = (await load("@hapi/hapi")).server({ host: "127.0.0.1" });
      server.route({ method: "GET", path: "/", handler: ({ headers }) => headers["x-login"] });
      assertRefused(rules, server);
      reheader(rules, server.listener);
      await server.start();
      afterCase(() => server.stop());
      await assertGuarded(server.listener);
    },
    async restify(rules) {
      const server = (await load("restify")).default.createServer();
      server.get("/", async (req, res) => void res.sendRaw(req.header("x-login")));
      assertRefused(rules, server);
      reheader(rules, server.server);
      await listen(server);
      await assertGuarded(server);
    },
    async srvx(rules) {
      const fetch = ({ headers }) => new Response(headers.get("x-login"));
      const options = { ...LOOPBACK, fetch, silent: true, gracefulShutdown: false };
      const server = (await load("srvx")).serve(options);
      afterCase(() => server.close());
      assertRefused(rules, server, server.node);
      reheader(rules, server.node.server);
      await server.ready();
      await assertGuarded(server.node.server);
    },
    async "Vite, whose server is null in middleware mode"(rules) {
      const vite = await load("vite");
      const configureServer = (server) => {
        assertRefused(rules, server);
        reheader(rules, server.httpServer);
        server.middlewares.use((req, res) => res.end(req.headers["x-login"]));
      };
      const plugins = [{ name: "rules", configureServer, configurePreviewServer: configureServer }];
      const config = { configFile: false, logLevel: "silent", plugins, build: { outDir: "." } };
      const dev = await vite.createServer({ ...config, server: { ...LOOPBACK, watch: null } });
      afterCase(() => dev.close());
      await assertGuarded((await dev.listen()).httpServer);

      const preview = await vite.preview({ ...config, preview: LOOPBACK });
      afterCase(() => preview.close());
      await assertGuarded(preview.httpServer);

      const server = { middlewareMode: true, ws: false, watch: null };
      await assert.rejects(vite.createServer({ ...config, server }), /but got null/);
    },
  }),
  async "AdonisJS gives each request on a connection its own protocol"() {
    const { ServerFactory } = await load("@adonisjs/http-server/factories");
    const { AppFactory } = await load("@adonisjs/application/factories");
    const application = new AppFactory().create(new URL(".", import.meta.url));
    await application.init();
    const config = { trustProxy: () => false };
    const app = new ServerFactory().merge({ app: application, config }).create();
    app.use([]);
    app.getRouter().get("/", ({ request }) => request.protocol());
    await app.boot();
    const rules = [publicUrl({ trust: ["loopback"] })];
    assertRefused(rules, app);
    const server = reheader(rules, createServer(app.handle.bind(app)));
    const [port, agent] = [await listen(server), new Agent({ keepAlive: true, maxSockets: 1 })];
    afterCase(() => agent.destroy());
    for (const scheme of ["http", "https", "http", "https"])
      assert.equal((await send(port, { "x-forwarded-proto": scheme }, { agent })).text, scheme);
  },
};
