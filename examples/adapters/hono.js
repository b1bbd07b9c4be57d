// node examples/adapters/hono.js
import { serve } from "@hono/node-server";
import { Hono } from "hono";
import { alias } from "reheader";
import { reheader } from "reheader/hono";

const app = new Hono();
app.use(reheader([alias("customer-key", "custmer-key")]));
app.get("*", (c) => c.text(c.req.header("customer-key") ?? ""));

serve({ fetch: app.fetch, hostname: "127.0.0.1", port: Number(process.env.PORT ?? 3000) });
