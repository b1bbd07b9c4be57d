import { Elysia } from "elysia";
import { reheader } from "reheader/elysia";
import { rules } from "./rules.js";

new Elysia()
  .use(reheader(rules))
  .get("/", ({ headers }) => `Hello, ${headers["x-login"] ?? "nobody"}.`)
  .listen({ hostname: "127.0.0.1", port: process.env.PORT ?? 3000 });
