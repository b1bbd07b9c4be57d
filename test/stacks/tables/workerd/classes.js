// Durable Objects and entrypoints, plain and as libraries make them.
import { DurableObject, WorkerEntrypoint } from "cloudflare:workers";
import { McpServer } from "@modelcontextprotocol/sdk/server/mcp.js";
import { Agent, callable, getAgentByName, getCurrentAgent, routeAgentRequest } from "agents";
import { Lifecycle } from "agents/lifecycle";
import { McpAgent } from "agents/mcp";
import crossws from "crossws/adapters/cloudflare";
import { Hono } from "hono";
import { routePartykitRequest, Server } from "partyserver";
import * as c from "../../support/calls.js";
import { fetchView, greet, honoView } from "../../support/views.js";
import { chatRoom, classOf, hibernation, said, toEntry, toRoom } from "../../support/workers.js";

export const forms = ["server", "class", "base class"];

export function start({ Base, define, binding = "Room", worker = toRoom }, kit) {
  const Class = classOf(kit, Base, (Parent) => define(Parent, kit));
  kit.bind({ [binding]: Class });
  return kit.serve(typeof worker === "function" ? worker(Class, kit) : { ...worker });
}

const UPLOAD = {
  visit: c.calls(["/?page=2", c.post(c.LARGE)]),
  shows: ['"length":200002', '"NO"'],
};

/** The hooks that `agents` and partyserver have in common. */
const party = (Base, { see }) =>
  class Room extends Base {
    static options = { hibernate: true, sendIdentityOnConnect: false };
    #isFirst = false;
    shouldSendProtocolMessages() {
      return false;
    }
    onRequest(request) {
      return greet(see, request);
    }
    onConnect(connection, { request }) {
      see({ ...fetchView(request), name: this.name, uri: connection.uri });
      connection.setState({ login: request.headers.get("x-login") });
      this.#isFirst = true;
    }
    onMessage(connection, message) {
      connection.send(said(message, connection.state.login, this.#isFirst));
    }
  };

function partyAt(path) {
  const { visit, shows, random } = hibernation({ path: `${path}?_pk=one` });
  return {
    define: party,
    async visit(ask, kit) {
      await ask(`${path}?page=2`, c.post(1));
      await visit(ask, kit);
    },
    shows: ["hello ann", ...shows],
    random,
  };
}

const rpc = (id, method, params) => ({ jsonrpc: "2.0", id, method, params });
const MCP = { Accept: "application/json, text/event-stream" };
const HELLO = {
  protocolVersion: "2025-06-18",
  capabilities: {},
  clientInfo: { name: "a", version: "1" },
};

export const stacks = {
  "a Durable Object that hibernates": {
    ...hibernation(),
    Base: DurableObject,
    define: (Base, { see }) => chatRoom(Base, (request) => greet(see, request)),
  },
  "a Durable Object with a Hono app, SQL and RPC": {
    Base: DurableObject,
    define: (Base, { see }) =>
      class Room extends Base {
        #app = new Hono().post("/", async (ctx) => {
          see(honoView(ctx));
          this.ctx.storage.kv.put("last", `${ctx.req.header("x-login")} ${await ctx.req.text()}`);
          return ctx.text("stored");
        });
        fetch(request) {
          return this.#app.fetch(request);
        }
        last() {
          return this.ctx.storage.kv.get("last");
        }
      },
    async visit(ask, { see, env }) {
      await ask("/?page=2", c.post(1));
      see({ last: await env.Room.getByName("a").last() });
    },
    shows: ['"last":"ann 1"'],
  },
  "a WorkerEntrypoint": {
    ...UPLOAD,
    Base: WorkerEntrypoint,
    binding: "Entry",
    worker: toEntry,
    define: (Base, { see }) =>
      class extends Base {
        fetch(request) {
          return greet(see, request);
        }
      },
  },
  "a request that is passed over RPC": {
    ...UPLOAD,
    // Only `fetch` runs the rules.
    forms: ["server", "app.fetch"],
    Base: WorkerEntrypoint,
    binding: "Entry",
    worker: (_class, { wrap }) => ({ fetch: wrap((request, env) => env.Entry.handle(request)) }),
    define: (Base, { see }) =>
      class extends Base {
        handle(request) {
          return greet(see, request);
        }
      },
  },
  partyserver: {
    ...partyAt("/parties/room/a"),
    Base: Server,
    worker: { fetch: (request, env) => routePartykitRequest(request, env) },
  },
  "agents, with a socket that hibernates": {
    ...partyAt("/agents/room/a"),
    Base: Agent,
    worker: { fetch: (request, env) => routeAgentRequest(request, env) },
  },
  "agents, with callable methods and getCurrentAgent": {
    Base: Agent,
    define(Base, { see }) {
      class Room extends Base {
        onConnect(connection) {
          const { request } = getCurrentAgent();
          see(fetchView(request));
          connection.setState({ login: request.headers.get("x-login") });
        }
        me() {
          return `called by ${getCurrentAgent().connection.state.login}`;
        }
        isCurrent() {
          return { isCurrent: getCurrentAgent().agent === this };
        }
      }
      callable()(Room.prototype.me, { kind: "method", name: "me" });
      return Room;
    },
    worker: { fetch: (request, env) => routeAgentRequest(request, env) },
    async visit(ask, { see, env }) {
      const call = JSON.stringify({ type: "rpc", id: "1", method: "me", args: [] });
      await ask("/agents/room/a?_pk=one", { greetings: 2, says: [call] });
      see(await (await getAgentByName(env.Room, "a")).isCurrent());
    },
    shows: ["called by ann", '"isCurrent":true', '"agent":"room"'],
    random: c.SOCKET.random,
  },
  "agents/lifecycle, which puts fetch on the instance": {
    ...UPLOAD,
    // In a subclass of the wrapped class it adds no `fetch`, and the adapter throws.
    forms: ["server", "class"],
    Base: DurableObject,
    define: (Base, { see }) =>
      class Room extends Base {
        lifecycle = Lifecycle.install(this);
        onRequest(request) {
          return greet(see, request);
        }
      },
  },
  "agents/mcp": {
    Base: McpAgent,
    define: (Base, { see }) =>
      class Room extends Base {
        server = new McpServer({ name: "shop", version: "1" });
        async init() {
          this.server.registerTool("me", {}, ({ requestInfo }) => {
            see(requestInfo);
            return c.toolFor(requestInfo.headers["x-login"]);
          });
        }
      },
    worker: (Class) => Class.serve("/mcp", { binding: "Room" }),
    async visit(ask) {
      const { headers } = await ask("/mcp", c.post(rpc(1, "initialize", HELLO), MCP));
      const session = { ...MCP, "Mcp-Session-Id": headers["mcp-session-id"] };
      await ask("/mcp", c.post(rpc(2, "tools/call", { name: "me", arguments: {} }), session));
    },
    shows: c.TOOL.shows,
    // `serve` answers the client itself, and calls the object over a WebSocket of its own.
    refusals: { class: [500, 404], "base class": [500, 404] },
    random: [/[\da-f]{64}/, /id: [\w-]+/, ...c.SOCKET.random],
  },
  crossws: {
    ...c.SOCKET,
    Base: DurableObject,
    define(Base, { see }) {
      const hooks = {
        open: (peer) => see(fetchView(peer.request)),
        message: (peer, message) =>
          peer.send(`${message} from ${peer.request.headers.get("x-login")}`),
      };
      const sockets = crossws({ hooks });
      return class Room extends Base {
        fetch(request) {
          return sockets.handleDurableUpgrade(this, request);
        }
        webSocketMessage(client, message) {
          return sockets.handleDurableMessage(this, client, message);
        }
      };
    },
  },
};
