// Gives a table a process of its own, since tracing and @hono/node-server patch globals.
import { fork } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { bin, COMMANDS, NODES, start } from "../../support/runtimes.js";
import { withRelay } from "./relay.js";

const pathOf = (relative) => fileURLToPath(new URL(relative, import.meta.url));

async function onNode(node, file) {
  const child = fork(pathOf("hosts/node.js"), [file], {
    execPath: COMMANDS[node][0],
    execArgv: [],
    serialization: "advanced",
  });
  const exited = once(child, "exit");
  const crashed = exited.then(([code]) => [{ error: `${file} exited with ${code}.` }]);

  async function receive() {
    const [{ error, value }] = await Promise.race([once(child, "message"), crashed]);
    if (error) throw new Error(error);
    return value;
  }

  return {
    ...(await receive()),
    run(job) {
      if (child.connected) child.send(job);
      return receive();
    },
    close() {
      if (child.connected) child.disconnect();
      return exited;
    },
  };
}

/** Bun and Deno load the packages as they are installed. A Worker is bundled. */
function launch(runtime, file) {
  const lifetime = 1_800_000;
  if (runtime !== "workerd") {
    const command = {
      bun: [bin("bun"), "--no-install"],
      deno: [...COMMANDS.deno, "--allow-read", "--allow-sys", "--cached-only", "--no-lock"],
    }[runtime];
    const script = pathOf(`hosts/${runtime}.js`);
    return start(runtime, "", { lifetime, command: () => [...command, script, file] });
  }
  const source = `
    import { workerFor } from "./test/stacks/support/hosts/workerd.js";
    import * as table from "./test/stacks/tables/${file}";
    export { Entry, Room } from "./test/stacks/support/hosts/workerd.js";
    export default workerFor(table);`;
  const workerd = {
    flags: ["nodejs_compat", "unsafe_module"],
    objects: { Room: "Room" },
    services: { Entry: "Entry" },
    hasSql: true,
  };
  const alias = {
    "cloudflare:email": pathOf("hosts/no-email.js"),
    // A table must see the spans of a tracer that has brought an older copy.
    "@opentelemetry/api": pathOf("../node_modules/@opentelemetry/api"),
  };
  return start(runtime, source, { lifetime, workerd, alias });
}

async function elsewhere(runtime, file) {
  const server = await launch(runtime, file);

  async function call(init) {
    const { error, value } = await fetch(server.origin, {
      ...init,
      signal: AbortSignal.timeout(15_000),
    })
      .then((response) => response.json())
      .catch((error) => ({ error }));
    if (error) throw new Error(`${error}\n${server.log().slice(-2000)}`);
    return value;
  }

  return {
    ...(await call().catch((error) => {
      server.stop();
      throw error;
    })),
    run: (job) =>
      withRelay(runtime, (relay) =>
        call({ method: "POST", body: JSON.stringify({ ...job, ...relay }) }),
      ),
    close: server.stop,
  };
}

export const openTable = (runtime, file) =>
  (NODES.includes(runtime) ? onNode : elsewhere)(runtime, file);
