// What the tables for workerd share. A form names what is wrapped: the Worker ("server"), the class of
// a Durable Object or an entrypoint ("class"), or the class that this one extends ("base class").
import * as c from "./calls.js";

export const start = (stack, kit) => stack.start(kit);

export const toRoom = { fetch: (request, env) => env.Room.getByName("a").fetch(request) };
export const toEntry = { fetch: (request, env) => env.Entry.fetch(request) };

/** The class that `define` makes of `Base`, with the rules as the adapter's page adds them. */
export function classOf({ guard }, Base, define) {
  const Plain = define(guard(Base, "base class"));
  const Wrapped = guard(Plain, "class");
  const Class = Wrapped === Plain ? Plain : class extends Wrapped {};
  // `agents` tells its clients this name, which a bundler may change.
  return Object.defineProperty(Class, "name", { value: "Room" });
}

/** An object answers "hi" with `said`, before and after it hibernates. */
export const hibernation = (options) => ({
  async visit(ask, kit) {
    const { path = "/ws?room=1", ...first } = options ?? {};
    await ask(path, { says: ["hi"], ...first });
    await kit.hibernate();
    await ask(path, { says: ["hi"], resumes: true });
  },
  shows: ["hi from ann to the first object", "hi from ann to a woken object"],
  random: c.SOCKET.random,
});

/** `isFirst` is what the object has set in its memory when the socket connected. */
export const said = (message, login, isFirst) =>
  `${message} from ${login} to ${isFirst ? "the first" : "a woken"} object`;

/** A Durable Object that takes hibernatable WebSockets, and answers other requests with `handler`. */
export const chatRoom = (Base, handler) =>
  class Room extends Base {
    #isFirst = false;
    async fetch(request) {
      const response = await handler(request);
      if (!request.headers.has("upgrade")) return response;
      const [client, server] = Object.values(new WebSocketPair());
      this.ctx.acceptWebSocket(server);
      server.serializeAttachment(request.headers.get("x-login"));
      this.#isFirst = true;
      return new Response(null, { status: 101, webSocket: client });
    }
    webSocketMessage(socket, message) {
      socket.send(said(message, socket.deserializeAttachment(), this.#isFirst));
    }
  };
