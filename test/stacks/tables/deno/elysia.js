// Elysia, served by `Deno.serve`.
import { Elysia } from "elysia";
import * as c from "../../support/calls.js";
import { fetchView } from "../../support/views.js";

export const forms = ["server", "app.fetch", "reheader/elysia"];

export const start = (stack, kit) => kit.serve({ fetch: kit.wrap(stack.create(kit)) });

export const stacks = {
  Elysia: {
    // Without `listen`, Elysia tells a plugin no address.
    differs: { runtime: "deno", form: "reheader/elysia", pairs: c.UNTRUSTED },
    create: ({ see, useRules }) =>
      useRules(new Elysia()).post("/", ({ request, headers, query, body }) => {
        see({ request: fetchView(request), headers, query });
        return `hello ${headers["x-login"]} ${body.length}`;
      }).fetch,
    visit: c.calls(["/?page=2", c.post(c.LARGE)]),
    shows: ["hello ann 200000"],
  },
};
