import { createServer } from "node:http";
import { bodyParser } from "@koa/bodyparser";
import Koa from "koa";
import compress from "koa-compress";
import { createSession } from "koa-session";
import * as c from "../../support/calls.js";
import { koaView } from "../../support/views.js";

export const forms = ["server"];

export function start(stack, kit) {
  const app = new Koa({ keys: [c.SECRET], asyncLocalStorage: true });
  stack.setup(app, kit);
  app.use((ctx) => {
    kit.see(koaView(app.currentContext));
    ctx.body = `hello ${ctx.get("x-login")}`;
  });
  return kit.guard(createServer(app.callback()));
}

export const stacks = {
  "koa-session": {
    ...c.SESSION,
    setup: (app, { see }) =>
      app.use(createSession({ maxAge: "session", secure: true }, app)).use((ctx, next) => {
        c.count(see, ctx.session);
        return next();
      }),
  },
  "koa-compress": { ...c.GZIP, setup: (app) => app.use(compress({ threshold: 0 })) },
  "@koa/bodyparser": {
    setup: (app) => app.use(bodyParser()),
    visit: c.calls(["/", c.post({ n: 1 })]),
    shows: ['"body":{"n":1}', '"href":"https://shop.example/"'],
  },
};
