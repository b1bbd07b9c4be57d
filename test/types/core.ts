// Compiled with no vendor types at all.
import {
  alias,
  forwarded,
  fromCookie,
  fromHeader,
  fromQuery,
  isPreflight,
  type Rule,
  type RuleInput,
  type Rules,
  reheader,
  reheaderFetch,
  required,
  rewrite,
  set,
  trusted,
  unless,
  validate,
  when,
  withHeaders,
} from "reheader";
import { reheader as onBun } from "reheader/bun";
import { reheader as onDeno } from "reheader/deno";
import { forward } from "reheader/forward";
import { reheader as onWorkers } from "reheader/workers";
import { exactly } from "./expect.js";

declare const request: Request;
type User = { user: string };

const shared = [alias("a", "b"), [required("a"), null], false as const, undefined];
const typed: Rules<User> = [
  shared,
  set("a", ({ context }) => exactly<string>()(context.user)),
  when(({ context }) => !!context.user, [trusted("b", ({ context }) => context.user)]),
  unless(isPreflight, [validate("a", (value, { context }) => value === context.user)]),
  set(
    "c",
    fromHeader("a", (value, { context }) => value + context.user),
  ),
  trusted(["a", "b"], async ({ context }) => (context.user ? { a: context.user } : null)),
];
rewrite(request, typed, { context: { user: "ann" } });
rewrite(request, [set("a", ({ context }) => exactly<number>()(context.id))], {
  context: { id: 1 },
});
forward(request, "http://a", [set("a", ({ context }) => context.user)], { context: { user: "" } });
export const inferred: Rule<User> = when((input: RuleInput<User>) => !!input.context.user, shared);
unless((input: RuleInput<User>) => !!input.context.user, typed);
export const one: Rule<User> = set("a", (input: RuleInput<User>) => input.context.user);

withHeaders(request, { a: "1", b: null, c: 2, d: ["x"] });
interface Identity {
  "x-login": string;
}
declare const identity: Identity;
withHeaders(request, identity);
rewrite(request, [set(identity), trusted(["x-login"], async () => identity)]);
// @ts-expect-error: an object is not a value
withHeaders(request, { a: {} });
// @ts-expect-error: the headers were not awaited
withHeaders(request, Promise.resolve(identity));
withHeaders(request, new Headers());
withHeaders(request, [["a", "1"]] as HeadersInit);
required("a", { responseHeaders: new Headers() });
required("a", { responseHeaders: [["a", "1"]] });
required("a", { responseHeaders: { a: "1" } });

// @ts-expect-error: the context has the wrong type
rewrite(request, typed, { context: { user: 1 } });
// @ts-expect-error: an object is not a value
set("a", { b: 1 });
// @ts-expect-error: the rule was not built
rewrite(request, [forwarded]);
// @ts-expect-error: a condition is not a rule
rewrite(request, [isPreflight]);
// @ts-expect-error: the view is read-only
set("a", ({ headers }) => headers.set("a", "1"));

const generic = reheader(
  [set("a", ({ context }) => exactly<[env: User]>()(context))],
  (_request: Request & { id: number }, env: User) => new Response(env.user),
  { onReject: (error, { context }) => new Response(error.code + context[0].user) },
);
exactly<[request: Request & { id: number }, env: User]>()({} as Parameters<typeof generic>);
exactly<Response | Promise<Response>>()({} as ReturnType<typeof generic>);
reheader(shared, (incoming) => new Response(exactly<Request>()(incoming)))(request);

export const client: typeof fetch = reheaderFetch(shared);
export const over: typeof fetch = reheaderFetch(shared, fetch);

onBun(shared, {
  routes: { "/a/:id": (req) => new Response(exactly<string>()(req.params.id)) },
  fetch: (req, server) => new Response(server.requestIP(req)?.address),
  websocket: { message: (socket, message) => socket.send(message) },
});
onDeno(shared, (_request, info) => new Response(info.remoteAddr.hostname));
onWorkers(shared, { fetch: (req) => new Response(exactly<Request>()(req)) });
onWorkers([set("a", ({ context }) => exactly<User>()(context.env))], {
  fetch: (_request: Request, env: User) => new Response(env.user),
});

// A helper's map may fill several trusted names, but no rule for one name.
declare function verify(token: string): Promise<Identity | undefined>;
const identified = fromHeader("authorization", verify);
const asHeaders = fromQuery("a", () => new Headers());
const mixed = fromCookie("a", (value) => (value ? value : { a: value }));
const names = ["x-login", "x-role"];
export const several: Rules<User> = [
  trusted(["x-login", "x-role"], fromHeader("authorization", verify)),
  trusted(["x-login", "x-role"], fromCookie("sid", verify)),
  trusted(["x-login", "x-role"], fromQuery(["token", "t"], verify)),
  trusted(["x-login", "x-role"], identified),
  trusted(
    names,
    fromHeader("a", (value) => new Headers({ "x-login": value })),
  ),
  trusted(
    names,
    fromHeader("a", async (value) => (value ? new Headers() : { "x-role": [value] })),
  ),
  trusted(
    names,
    fromHeader("a", (value) => (value ? { "x-login": value } : { "x-role": 1 })),
  ),
  trusted(
    names,
    fromCookie("a", (_value, { context }) => ({ a: exactly<User>()(context) })),
  ),
  trusted(
    names,
    fromCookie("a", (value) => JSON.parse(value)),
  ),
  trusted(
    names,
    fromCookie("a", async (value) => JSON.parse(value)),
  ),
  trusted(["x-login"], fromHeader<User, Identity>("a", verify)),
  // @ts-expect-error: one name takes no record
  trusted("x-login", fromHeader("authorization", verify)),
  // @ts-expect-error: nor does another rule
  set("x-login", identified),
  // @ts-expect-error: nor Headers
  set("x-login", asHeaders),
  // @ts-expect-error: nor a record that comes only at times
  set("x-login", mixed),
  // @ts-expect-error: several names take no text
  trusted(["x-login", "x-role"], fromHeader("authorization")),
  // @ts-expect-error: nor a map that gives text
  trusted(
    ["x-login", "x-role"],
    fromHeader("authorization", (value) => value),
  ),
  // @ts-expect-error: an object is not a value
  trusted(
    ["x-login"],
    fromHeader("authorization", () => ({ "x-login": {} })),
  ),
];
// @ts-expect-error: a boolean is not a value
fromHeader("a", () => true);
