// Apps that do not listen. It prints what each answers to a forged login.
import { Elysia } from "elysia";
import { alias, reheader as generic, trusted } from "reheader";
import { reheader } from "reheader/elysia";

const rules = [trusted("x-login", null)];
const login = ({ headers }) => headers["x-login"] ?? "nobody";
const fail = () => Promise.reject(new Error("a callback failed"));
const varied = () => new Response("", { headers: { vary: "a, c" } });

const apps = {
  plain: () => new Elysia().use(reheader(rules)).get("/", login),
  precompiled: () => new Elysia({ precompile: true }).use(reheader(rules)).get("/", login),
  unread: () => new Elysia().use(reheader(rules)).post("/", ({ request }) => request.text()),
  read: () =>
    new Elysia()
      .onRequest(async ({ request }) => void (await request.text()))
      .use(reheader(rules))
      .post("/", login),
  varied: () =>
    new Elysia()
      .get("/", varied)
      .use(new Elysia().use(reheader([alias("a", "b")])).use(reheader([alias("c", "d")]))),
  dynamic: () => new Elysia({ aot: false }).use(reheader(rules)).get("/", login),
  nestedInDynamic: () =>
    new Elysia({ aot: false }).use(new Elysia().use(reheader(rules))).get("/", login),
  wrappedDynamic: () => ({
    handle: generic(rules, new Elysia({ aot: false }).get("/", login).fetch),
  }),
  throws: () => new Elysia().use(reheader([trusted("x-login", fail)])).get("/", login),
  asHook: () => new Elysia().onRequest(reheader(rules)).get("/", login),
};

const answers = {};
for (const [name, make] of Object.entries(apps)) {
  const init = /read$/.test(name) ? { method: "POST", body: "hello" } : {};
  const headers = { "x-login": "admin", "content-type": "text/plain" };
  try {
    const response = await make().handle(new Request("http://localhost/", { ...init, headers }));
    answers[name] = `${response.status} ${response.headers.get("vary") ?? (await response.text())}`;
  } catch (error) {
    answers[name] = String(error);
  }
}
console.log(JSON.stringify(answers));
