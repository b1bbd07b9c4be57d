// Lists the stacks of one table, and then runs one twin for each message.
import { setTimeout as sleep } from "node:timers/promises";
import { inspect } from "node:util";
import { createAdaptorServer } from "@hono/node-server";
import { reheader } from "../../../../dist/node.js";
import { listOf, runTwin } from "../twin.js";
import { connectTo, listen, openUpstream } from "../wire.js";

const host = {
  runtime: "node",
  adapter: reheader,
  tools: (kit) => ({
    serve: (options) => kit.guard(createAdaptorServer(options)),
    upstream: () => openUpstream(kit),
  }),
  async connect(server, kit) {
    if (kit.isByHand) server.prependListener("connection", (socket) => (socket.encrypted = true));
    return connectTo({ port: await listen(server, kit) }, kit);
  },
};

const table = await import(`../../tables/${process.argv[2]}`);

let crash = (error) => {
  throw error;
};
process.on("uncaughtException", (error) => crash(error));
process.on("disconnect", () => process.exit());

process.on("message", (job) => {
  new Promise((resolve, reject) => {
    crash = reject;
    sleep(10_000).then(() => reject(new Error("The stack hangs.")));
    runTwin(table, host, job).then(resolve, reject);
  }).then(
    (value) => process.send({ value }),
    (error) => process.send({ error: inspect(error) }),
  );
});

process.send({ value: listOf(table, host) });
