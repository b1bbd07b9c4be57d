// The behaviour suite. It is written once, and `suite.test.js` runs it inside every runtime.
import adapter from "./adapter.js";
import checks from "./checks.js";
import compose from "./compose.js";
import copies from "./copies.js";
import explain from "./explain.js";
import fetch from "./fetch.js";
import forward from "./forward.js";
import hono from "./hono.js";
import messages from "./messages.js";
import mistakes from "./mistakes.js";
import parsers from "./parsers.js";
import properties from "./properties.js";
import proxy from "./proxy.js";
import rules from "./rules.js";
import subclass from "./subclass.js";
import trust from "./trust.js";

export const groups = {
  compose,
  copies,
  rules,
  checks,
  mistakes,
  messages,
  trust,
  proxy,
  explain,
  adapter,
  subclass,
  hono,
  fetch,
  forward,
  parsers,
  properties,
};

export async function handler(request) {
  const { group, name } = await request.json();
  try {
    await groups[group][name]();
    return new Response("passed");
  } catch (error) {
    const values = JSON.stringify({ actual: error.actual, expected: error.expected });
    return new Response(`${error}\n${values}\n${error.cause ?? ""}\n${error.stack}`);
  }
}
