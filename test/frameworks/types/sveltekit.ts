import { sequence } from "@sveltejs/kit/hooks";
import { remove, set } from "reheader";
import { reheader } from "reheader/sveltekit";

export const inferred = reheader([set("x-a", ({ context }) => context.cookies.get("a"))]);
export const handle = sequence(reheader([remove("x-debug")], { vary: false }), inferred);

// @ts-expect-error The context is typed.
reheader([set("x-a", ({ context }) => context.missing)]);
// @ts-expect-error The result is typed.
inferred({});
// @ts-expect-error Another hook goes in `sequence`.
reheader([], handle);
