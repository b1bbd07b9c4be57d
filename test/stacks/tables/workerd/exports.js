// What libraries give as a Worker's default export.

import { httpServerHandler } from "cloudflare:node";
import { WorkerEntrypoint } from "cloudflare:workers";
import { createServer } from "node:http";
import { OAuthProvider } from "@cloudflare/workers-oauth-provider";
import express from "express";
import { createSchema, createYoga } from "graphql-yoga";
import { H3, serve } from "h3/cloudflare";
import { AutoRouter } from "itty-router";
import * as c from "../../support/calls.js";
import { expressView, fetchView, greet } from "../../support/views.js";

export const forms = ["server"];

export const start = (stack, kit) => kit.serve(stack.create(kit));

/** As much of a KV namespace as the provider uses. workerd has no store of its own behind one. */
function memoryKv() {
  const values = new Map();
  return {
    put: async (key, value) => void values.set(key, value),
    get: async (key, as) => (as ? JSON.parse(values.get(key) ?? null) : (values.get(key) ?? null)),
    delete: async (key) => void values.delete(key),
    list: async () => ({ keys: [], list_complete: true }),
  };
}

const BACK = "https://client.example/back";
const CLIENT = { redirect_uris: [BACK], token_endpoint_auth_method: "none" };
/** The example of RFC 7636. */
const VERIFIER = "dBjftJeZ4CVP-mB92K27uhbUJU1p1r_wW1gFWFOEjXk";
const CHALLENGE = "E9Melhoa2OwvFrEMTJguCHaoeK1t8URWbuGJSstw-cM";

/** Registers a client, signs in as `x-login`, and calls the API with the token. */
async function signIn(ask) {
  await ask("/.well-known/oauth-authorization-server");
  await ask("/api");
  const { client_id } = JSON.parse((await ask("/register", c.post(CLIENT))).body);
  const common = { client_id, redirect_uri: BACK };
  const proof = { code_challenge: CHALLENGE, code_challenge_method: "S256" };
  const query = new URLSearchParams({ ...common, ...proof, response_type: "code" });
  const code = new URL((await ask(`/authorize?${query}`)).headers.location).searchParams.get(
    "code",
  );
  const grant = { ...common, code, grant_type: "authorization_code", code_verifier: VERIFIER };
  const { body } = await ask("/token", {
    method: "POST",
    headers: { "Content-Type": "application/x-www-form-urlencoded" },
    body: `${new URLSearchParams(grant)}`,
  });
  await ask("/api", { token: `Bearer ${JSON.parse(body).access_token}` });
}

function provider({ see, env }, apiHandler) {
  env.OAUTH_KV = memoryKv();
  async function authorize(request, { OAUTH_PROVIDER: helpers }) {
    see(fetchView(request));
    const userId = request.headers.get("x-login");
    const { redirectTo } = await helpers.completeAuthorization({
      request: await helpers.parseAuthRequest(request),
      userId,
      scope: [],
      metadata: {},
      props: { userId },
    });
    return Response.redirect(redirectTo);
  }
  return new OAuthProvider({
    apiRoute: "/api",
    apiHandler,
    defaultHandler: { fetch: authorize },
    authorizeEndpoint: "/authorize",
    tokenEndpoint: "/token",
    clientRegistrationEndpoint: "/register",
    resourceMetadata: { resource: "https://shop.example/api" },
    onError() {},
  });
}

const apiClass = (see) =>
  class extends WorkerEntrypoint {
    fetch(request) {
      see({ props: this.ctx.props });
      return greet(see, request);
    }
  };

export const stacks = {
  "@cloudflare/workers-oauth-provider": {
    create: (kit) => provider(kit, apiClass(kit.see)),
    visit: signIn,
    shows: [
      '"issuer":"https://shop.example"',
      '"status":401',
      '"props":{"userId":"ann"}',
      "hello ann",
    ],
    random: [/ann(:|%3A)[\w-]+(:|%3A)[\w-]+/, /(?<=client_id(=|":")|register\/)[\w-]+/, /\d{10}/],
  },
  "Express, through httpServerHandler": {
    create({ see, after }) {
      const app = express().use(express.json({ limit: "1mb" }), (req, res) => {
        see({ ...expressView(req), lines: undefined, body: c.digest(req.body[0]) });
        res.send(`hello ${req.get("x-login")}`);
      });
      const server = createServer(app).listen(8080);
      after(() => void server.close());
      return httpServerHandler({ port: 8080 });
    },
    visit: c.calls(["/?page=2", c.post([c.LARGE])]),
    shows: ["hello ann", ...c.FILE.shows],
  },
  "h3's serve": {
    create: ({ see }) =>
      serve(
        new H3().all(
          "/",
          ({ req }) => see({ ip: req.ip, runtime: req.runtime.name }) ?? greet(see, req),
        ),
        { manual: true },
      ),
    shows: ["hello ann", '"runtime":"cloudflare"'],
  },
  "an AutoRouter, which is a Proxy": {
    create: ({ see }) => AutoRouter().all("*", (request) => greet(see, request)),
    shows: ["hello ann"],
  },
  "a Yoga, which is a function": {
    ...c.QUERY,
    create({ see }) {
      const me = (_root, _args, { request, GREETING }) =>
        see({ ...fetchView(request), GREETING }) ?? request.headers.get("x-login");
      return createYoga({
        schema: createSchema({ typeDefs: c.SCHEMA, resolvers: { Query: { me } } }),
      });
    },
    shows: [...c.QUERY.shows, '"GREETING":"hello"'],
  },
};
