// Adapters for AWS Lambda, called with the events of API Gateway.
import serverlessExpress from "@codegenie/serverless-express";
import express from "express";
import { Hono } from "hono";
import { handle } from "hono/aws-lambda";
import serverless from "serverless-http";
import * as c from "../../support/calls.js";
import { expressView, honoView } from "../../support/views.js";

export const forms = ["middleware"];
/** A peer on Lambda has no address of its own. */
export const trust = 1;

const identity = { sourceIp: "203.0.113.7" };
const EVENTS = {
  REST: ({ method, headers, body }, { pathname, searchParams }) => ({
    httpMethod: method,
    path: pathname,
    headers,
    multiValueHeaders: Object.fromEntries(Object.entries(headers).map(([k, v]) => [k, [v]])),
    queryStringParameters: Object.fromEntries(searchParams),
    multiValueQueryStringParameters: Object.fromEntries(
      [...searchParams].map(([k, v]) => [k, [v]]),
    ),
    body,
    requestContext: { identity, stage: "live", domainName: headers.Host },
  }),
  HTTP: ({ method, headers: { Cookie, ...headers }, body }, { pathname, search }) => ({
    version: "2.0",
    rawPath: pathname,
    rawQueryString: search.slice(1),
    headers: Object.fromEntries(new Headers(headers)),
    cookies: Cookie.split("; "),
    body,
    requestContext: { http: { method, path: pathname, ...identity }, domainName: headers.Host },
  }),
};

export function start({ create, event }, kit) {
  const handler = create(kit);
  return async (call) => {
    const result = await handler(event(call, new URL(call.path, "https://host.invalid")), {});
    const { statusCode: status, headers, multiValueHeaders, cookies, ...rest } = result;
    const all = { ...headers, ...multiValueHeaders, ...(cookies?.length && { cookies }) };
    return { status, headers: all, ...rest };
  };
}

function expressApp({ see, useRules }) {
  const app = express();
  useRules(app);
  return app.use(express.json(), (req, res) => {
    see(expressView(req));
    res
      .cookie("a", "1")
      .cookie("b", "2")
      .send(`hello ${req.get("x-login")} ${req.body.n}`);
  });
}

function honoApp({ see, useRules }) {
  const app = new Hono();
  useRules(app);
  return app.all("*", async (ctx) => {
    see(honoView(ctx));
    ctx.header("set-cookie", "a=1", { append: true });
    ctx.header("set-cookie", "b=2", { append: true });
    return ctx.text(`hello ${ctx.req.header("x-login")} ${(await ctx.req.json()).n}`);
  });
}

const ADAPTERS = {
  "serverless-http": { create: (kit) => serverless(expressApp(kit)) },
  "@codegenie/serverless-express": { create: (kit) => serverlessExpress({ app: expressApp(kit) }) },
  "hono/aws-lambda": { create: (kit) => handle(honoApp(kit)), forms: ["reheader/hono"] },
};
const CALL = {
  visit: c.calls(["/?page=2", c.post({ n: 1 })]),
  shows: ["hello ann 1", "a=1", "b=2"],
};

export const stacks = Object.fromEntries(
  Object.entries(ADAPTERS).flatMap(([name, adapter]) =>
    Object.entries(EVENTS).map(([api, event]) => [
      `${name}, for a ${api} API`,
      { ...CALL, ...adapter, event },
    ]),
  ),
);
