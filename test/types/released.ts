// Ways to use the types that compiled with an earlier release, and so must go on compiling.
import * as R from "reheader";
import * as bun from "reheader/bun";
import * as deno from "reheader/deno";
import { exactly } from "./expect.js";

type User = { user: string };
const rules = [R.alias("a", "b")];
const ok = () => new Response();

const map: R.ValueMap<User> = (value, { context }) => value + context.user;
const typed = [R.fromHeader<User>("a", map), R.fromCookie("a", map)] as const;
exactly<readonly [R.ValueReader<User>, R.ValueReader<User>]>()(typed);
export const readers: R.ValueReader[] = [R.fromQuery("a", (value) => value.split(","))];
export let changing = R.fromQuery("a", async (value) => (value ? 1 : undefined));
changing = R.fromQuery("a", (value) => value);
const late = R.fromQuery("a", (value) => new Promise((resolve) => resolve(value)));
exactly<R.ValueReader>()(late);
const reader: ReturnType<typeof R.fromHeader> = R.fromHeader("a");
R.set("a", reader);
declare const lookUp: Map<string, { user: string }>;
declare function find(key: string): Promise<string | undefined> | null;
R.trusted(
  "a",
  R.fromCookie("a", async (key) => lookUp.get(key)?.user),
);
R.trusted("a", R.fromCookie("a", find));
R.trusted(
  "a",
  R.fromCookie("a", async () => []),
);
R.trusted(
  "a",
  R.fromCookie("a", async (key) => (await fetch(key)).json()),
);
R.trusted(
  "a",
  R.fromCookie("a", () => {
    throw new Error("refused");
  }),
);
R.set(
  "a",
  R.fromCookie("a", (value) => JSON.parse(value)),
);
export const mapped = <Text extends string>(map: (value: string) => Text) =>
  R.set("a", R.fromHeader("a", map));

R.reheader<Request, [User], Response>(rules, (_request, env) => new Response(env.user));
R.reheader<Request, [], Response, User>(rules, function () {
  return new Response(this.user);
});
export const wrap = <Rest extends unknown[]>(
  handler: (request: Request, ...rest: Rest) => Response,
): ((request: Request, ...rest: Rest) => R.Answer<Response>) => R.reheader(rules, handler);
export const inferred: (request: Request, env: User) => R.Answer<Response> = R.reheader(
  [R.when(({ context }) => !!context[0].user, [R.set("a", ({ context }) => context[0].user)])],
  (_request, env) => new Response(env.user),
  { onReject: (_error, { context }) => new Response(context[0].user) },
);
export const proxy = R.reheader([R.set("a", ({ context }) => context[0]?.method)], fetch);
// @ts-expect-error: the other arguments are checked
R.reheader(rules, (_request: Request, _env: User) => ok())(new Request("http://a"), 1);
declare function listener(url: URL): void;
declare function listener(url: string, more: number): void;
// @ts-expect-error: none of the overloads takes a request
R.reheader(rules, listener);
// @ts-expect-error: a handler takes a request
R.reheader(rules, (_url: URL) => ok());

bun.reheader<Request, bun.BunServer<User>, Response>(rules, (_request, server) =>
  Response.json(server.url),
);
const options: bun.ServeOptions<User, "/:id"> = { routes: { "/:id": ok } };
exactly<typeof options>()(bun.reheader<typeof options, User, "/:id">(rules, options));
const wrapped = bun.reheader(rules, options);
exactly<typeof options>()(wrapped);
declare const handler: bun.BunHandler;
bun.reheader(rules, { fetch: handler, routes: { "/": handler }, error: (_error: Error) => ok() });
export const serve = <Options extends bun.ServeOptions>(all: Options): Options =>
  bun.reheader(rules, all);
bun.reheader(rules, {
  fetch: (request, server) => server.upgrade(request, { data: { user: "ann" } }),
  websocket: { message: (socket) => exactly<unknown>()(socket.data) },
});

deno.reheader<Response>(rules, (_request, info) => new Response(info.remoteAddr.hostname));
deno.reheader<User, Response>(rules, (_request, info) => new Response(info.user));
const onTcp: R.Rules<deno.ServeInfo> = [R.set("a", ({ context }) => context.remoteAddr.port)];
deno.reheader(onTcp, (_request: Request, _info: { remoteAddr: { transport: string } }) => ok());
const unix = { path: "app.sock", handler: ok };
exactly<typeof unix>()(deno.reheader<typeof unix>(rules, unix));
deno.reheader(onTcp, unix).path;
export const listen = <App extends typeof unix>(app: App): App => deno.reheader(rules, app);
deno.reheader(rules, { path: "/", fetch: (_request, info) => Response.json(info.remoteAddr.port) });
