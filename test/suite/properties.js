import { assert } from "chai";
import fc from "fast-check";
import * as R from "reheader";
import { get, headersOf, same } from "./kit.js";
import { modelOf, NAMES, ruleOf, specs } from "./model.js";

const SETTINGS = { seed: 9110, numRuns: globalThis.ROUNDS ?? 300 };
const holds = (...args) => fc.assert(fc.asyncProperty(...args), SETTINGS);

const name = fc.constantFrom(...NAMES);
const sent = fc.dictionary(name, fc.constantFrom("", "1", "2", "3"));
// Past eight edits a draft looks them up in another way, so half the lists are much longer.
const passing = specs.filter(([kind]) => kind !== "required");
const lists = fc.oneof(
  fc.array(specs, { maxLength: 8 }),
  fc.array(passing, { minLength: 9, maxLength: 40, size: "max" }),
);
const anyText = fc.string({ unit: fc.constantFrom(...'ab%2F;="&+?# é测\t\n\0'), maxLength: 20 });

async function outcome(action) {
  try {
    return headersOf(await action());
  } catch (error) {
    if (!(error instanceof R.HeaderError)) throw error;
    return error.code;
  }
}

export default {
  "random rule lists agree with a simple model, sync and async, and never change the input": () =>
    holds(sent, lists, async (headers, list) => {
      const input = get(headers, "/?q=1");
      const expected = modelOf(list, headers);
      const sync = list.map((spec) => ruleOf(spec, (value) => value));
      const later = list.map((spec) => ruleOf(spec, async (value) => value));
      same(await outcome(() => R.rewrite(input, sync)), expected);
      same(await outcome(() => R.rewriteAsync(input, later)), expected);
      same([headersOf(input), input.url], [{ ...headers }, "https://api.example/?q=1"]);
    }),

  "replaying the steps of explain gives the result": () =>
    holds(sent, lists, async (headers, list) => {
      const rules = list.map((spec) => ruleOf(spec, (value) => value));
      const { steps, error } = await R.explain(get(headers), rules, { reveal: true });
      const state = { ...headers };
      for (const { header, before, after } of steps) {
        same(state[header] ?? null, before);
        if (after === null) delete state[header];
        else state[header] = after;
      }
      same(error?.code ?? state, modelOf(list, headers));
    }),

  "no client input survives in a trusted name or its aliases"() {
    const hostile = fc.dictionary(name, fc.constant("EVIL"));
    const user = fc.constantFrom(null, "ann");
    return holds(hostile, lists, user, lists, async (headers, before, login, after) => {
      const build = (list) => list.map((spec) => ruleOf(spec, (value) => value));
      const rules = [build(before), R.trusted("x-a", () => login), build(after)];
      const left = await outcome(() => R.rewrite(get(headers), rules));
      const aliases = [...before, ...after].filter(
        ([kind, ...names]) => kind === "alias" && names.includes("x-a"),
      );
      for (const key of ["x-a", "x_a", ...aliases.flatMap(([, a, b]) => [a, b])]) {
        assert.notInclude(left[key] ?? "", "EVIL", key);
      }
    });
  },

  "cookies and queries throw nothing undocumented": () =>
    holds(anyText, anyText, async (query, cookie) => {
      const headers = { cookie: `a=${cookie}`.replace(/[测\n\0]/g, encodeURIComponent) };
      const rules = [
        R.set("q", R.fromQuery("a")),
        R.set("c", R.fromCookie("a")),
        R.removeQuery("b"),
      ];
      const left = await outcome(() => R.rewrite(get(headers, `/?a=${query}`), rules));
      if (typeof left === "string") assert.oneOf(left, ["conflict", "unsafe_value"]);
    }),

  "removeQuery agrees with URLSearchParams": () =>
    holds(anyText, async (query) => {
      const input = get({}, `/?${query}`);
      const expected = [...new URL(input.url).searchParams].filter(([key]) => key !== "a");
      same([...new URL(R.rewrite(input, [R.removeQuery("a")]).url).searchParams], expected);
    }),

  "a glob agrees with the RegExp that it stands for"() {
    const text = (units) =>
      fc.string({ unit: fc.constantFrom(...units), minLength: 1, maxLength: 6 });
    return holds(text("ab.**"), text("ab."), async (glob, header) => {
      const pattern = new RegExp(`^${glob.replaceAll(".", "\\.").replaceAll("*", ".*")}$`);
      const output = R.rewrite(get({ [header]: "1" }), [R.remove(glob)]);
      same(output.headers.has(header), !pattern.test(header));
    });
  },

  "explain masks exactly the values that contain a secret"() {
    const text = (minLength, maxLength) =>
      fc.string({ unit: fc.constantFrom(..."ab"), minLength, maxLength });
    return holds(fc.array(text(4, 7), { maxLength: 5 }), text(1, 12), async (secrets, value) => {
      const input = get({}, `/?${secrets.map((secret) => `t=${secret}`).join("&")}`);
      const [{ after }] = (await R.explain(input, [R.set("a", value)])).steps;
      same(after, secrets.some((secret) => value.includes(secret)) ? "***" : value);
    });
  },
};
