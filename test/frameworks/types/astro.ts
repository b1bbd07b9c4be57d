import type { MiddlewareHandler } from "astro";
import { sequence } from "astro/middleware";
import { remove, set } from "reheader";
import { reheader } from "reheader/astro";

export const inferred = reheader([set("x-a", ({ context }) => context.routePattern)]);
export const onRequest: MiddlewareHandler = sequence(reheader([remove("x-debug")]), inferred);

// @ts-expect-error The context is typed.
reheader([set("x-a", ({ context }) => context.missing)]);
// @ts-expect-error The result is typed.
inferred({});
// @ts-expect-error Other middleware goes in `sequence`.
reheader([], onRequest);
