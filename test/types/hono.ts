import { Hono } from "hono";
import { hc, type InferResponseType } from "hono/client";
import { alias, reheaderFetch, required, rewrite, set, trusted, validate } from "reheader";
import { reheader } from "reheader/hono";
import { Agent, Request as UndiciRequest, fetch as undiciFetch } from "undici";
import * as v from "valibot";
import { z } from "zod";
import { exactly } from "./expect.js";

type Env = { Bindings: { TOKEN: string }; Variables: { user: { id: number } } };
const shared = reheader([alias("a", "b"), validate("a", z.uuid()), validate("b", v.string())]);

const app = new Hono<Env>()
  .use(shared)
  .use(reheader([set("a", ({ context }) => exactly<string>()(context.req.path))]))
  .use(reheader<Env>([trusted("a", ({ context }) => exactly<number>()(context.get("user").id))]))
  .use("/users/*", reheader<Env>([set("a", ({ context }) => context.env.TOKEN)]))
  .use(
    "/a",
    reheader([required("a")], { onReject: (error, { context }) => context.text(error.code) }),
  )
  .get("/users/:id", reheader([required("a")]), (c) =>
    c.json({ id: exactly<string>()(c.req.param("id")), user: c.var.user.id }),
  )
  .get("/shared", shared, (c) => c.json({ token: exactly<string>()(c.env.TOKEN) }));

const client = hc<typeof app>("http://a", { fetch: reheaderFetch([set("a", "1")]) });
const { $get } = client.users[":id"];
exactly<{ id: string; user: number }>()({} as InferResponseType<typeof $get>);
exactly<{ token: string }>()({} as InferResponseType<typeof client.shared.$get>);

// @ts-expect-error: there is no such variable
reheader<Env>([set("a", ({ context }) => context.get("other"))]);

export const overUndici: typeof undiciFetch = reheaderFetch([], undiciFetch);
reheaderFetch([], undiciFetch)("http://a", { dispatcher: new Agent() });
rewrite(new UndiciRequest("http://a"), []);
