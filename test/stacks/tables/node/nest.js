// Without a compiler, NestJS's decorators are called as the functions that they are.
import "reflect-metadata";
import { All, Controller, Module, Req, UseGuards } from "@nestjs/common";
import { NestFactory } from "@nestjs/core";
import { ExpressAdapter } from "@nestjs/platform-express";
import { FastifyAdapter } from "@nestjs/platform-fastify";
import * as c from "../../support/calls.js";
import { expressView, fastifyView } from "../../support/views.js";

export const forms = ["server"];

export async function start({ Adapter, view }, kit) {
  class Home {
    greet(request) {
      kit.see(view(request));
      return `hello ${request.headers["x-login"]}`;
    }
  }
  const canActivate = (context) => context.switchToHttp().getRequest().headers["x-login"] === "ann";
  const greet = [Home.prototype, "greet", Object.getOwnPropertyDescriptor(Home.prototype, "greet")];
  Req()(Home.prototype, "greet", 0);
  All()(...greet);
  UseGuards({ canActivate })(...greet);
  Controller()(Home);
  class App {}
  Module({ controllers: [Home] })(App);

  const app = await NestFactory.create(App, new Adapter(), { logger: false });
  kit.guard(app.getHttpServer());
  kit.after(() => app.close());
  return app.listen(0, "127.0.0.1");
}

const GUARDED = {
  visit: c.calls(["/?page=2", c.post({ n: 1 })]),
  shows: ["hello ann", '"body":{"n":1}', '"protocol":"https"'],
};

export const stacks = {
  "@nestjs/platform-express": { ...GUARDED, Adapter: ExpressAdapter, view: expressView },
  "@nestjs/platform-fastify": { ...GUARDED, Adapter: FastifyAdapter, view: fastifyView },
};
