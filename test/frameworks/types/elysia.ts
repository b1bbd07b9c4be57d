import { Elysia } from "elysia";
import { set } from "reheader";
import { reheader } from "reheader/elysia";

export const plugin = reheader([set("x-a", ({ context }) => context?.port)]);

export const app = new Elysia({ prefix: "/api" })
  .decorate("answer", 42)
  .get("/before", () => "before")
  .use(plugin)
  .get("/after", ({ answer }) => answer.toFixed())
  // @ts-expect-error The app keeps its types.
  .get("/wrong", ({ missing }) => missing);

type Routes = (typeof app)["~Routes"]["api"];
export const routes: (keyof Routes)[] = ["before", "after"];
// @ts-expect-error The plugin adds no route.
export const more: keyof Routes = "api";

// @ts-expect-error The context is typed.
reheader([set("x-a", ({ context }) => context?.missing)]);
