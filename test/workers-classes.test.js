import { describe, expect, test } from "vitest";
import { useServer } from "./support/server.js";

const GUARDED = /^ann once$/;
const REFUSED = /^TypeError: Cannot (redefine|delete) property.*fetch/;
const WAYS = {
  method: GUARDED,
  getter: GUARDED,
  field: REFUSED,
  assigned: GUARDED,
  defined: REFUSED,
  deleted: REFUSED,
  bound: GUARDED,
  decorated: GUARDED,
  late: GUARDED,
  borrowed: GUARDED,
};
const BASES = ["object", "objectWithFetch", "entrypoint", "entrypointWithFetch"];
const SENTRY = ["object", "entrypoint", "handlers"].flatMap((kind) => [
  `${kind}_sentryOutside`,
  `${kind}_sentryInside`,
]);
const OTEL = ["handlers_otelInside", "handlers_otelOutside"];

/** The exports of the app, and what each answers to a forged login. */
const ANSWERS = Object.fromEntries([
  ...BASES.flatMap((base) =>
    Object.entries(WAYS).map(([way, answer]) => [`${base}_${way}`, answer]),
  ),
  ...[...SENTRY, ...OTEL, "object_otelOutside"].map((name) => [name, GUARDED]),
  ["object_twice", /^ann outer, once$/],
  ["object_agent", GUARDED],
  ["object_agentAsBase", GUARDED],
  ["object_agentInSentry", GUARDED],
  ["object_lifecycle", GUARDED],
  ["object_lifecycleInSubclass", /^TypeError: .*wrap the subclass/],
]);

const names = Object.keys(ANSWERS);
const bindings = (isObject) =>
  Object.fromEntries(
    names.filter((name) => name.startsWith("object") === isObject).map((name) => [name, name]),
  );

describe("classes and instrumented handlers", () => {
  const server = useServer(
    "workerd",
    `import worker, { CLASSES } from "./test/apps/workers-classes.js";
    export default worker; export const { ${names} } = CLASSES;`,
    {
      alias: { "cloudflare:email": "./test/apps/workers-email.js" },
      workerd: {
        objects: bindings(true),
        services: bindings(false),
        flags: ["nodejs_compat", "service_binding_extra_handlers"],
        hasSql: true,
      },
    },
  );
  const ask = async (name, more) =>
    (await server.send(`/${name}`, { headers: { "x-login": "admin", ...more } })).text;

  test.each(Object.entries(ANSWERS))("%s answers %s, each time", async (name, answer) => {
    expect(await ask(name)).toMatch(answer);
    expect(await ask(name)).toMatch(answer);
  });

  test.each(SENTRY)("%s reports the errors of all that Sentry wraps", async (name) => {
    await server.json("/captured");
    for (const place of ["rule", "handler"]) await ask(name, { "x-fail": place });
    const outer = name.endsWith("Outside") ? ["a rule failed"] : [];
    expect(await server.json("/captured")).toEqual([...outer, "a handler failed"]);
  });

  test.each(OTEL)("%s keeps its queue handler", async (name) => {
    await server.json("/captured");
    expect(await server.json(`/${name}/orders`)).toMatchObject({ outcome: "ok" });
    expect(await server.json("/captured")).toEqual(["orders"]);
  });
});
