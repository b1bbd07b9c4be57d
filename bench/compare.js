// Sends the usual request over loopback to forms of a handler that take turns in one server.
import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import autocannon from "autocannon";
import { host } from "../test/support/runtimes.js";
import { median, rotated } from "./report.js";
import { usual } from "./scenarios.js";

/** How long each form is measured, after the seconds that warm it up. */
const SECONDS = 7;
/** A tick of /proc/<pid>/stat, in microseconds. */
export const TICK = 10_000;

export const JSON_POST = {
  method: "POST",
  headers: { ...usual.headers, "content-type": "application/json" },
  body: JSON.stringify({ page: "2", text: "x".repeat(1000) }),
};

export const SHARED = `import { answer, idiom, usual } from "./bench/scenarios.js";
  const keyOf = ({ headers }) => headers.get("customer-key") ?? "none";`;

export const switchable = (runtime, forms) => `${SHARED} ${forms}
  let current;
  const handler = (request, env, ctx) => {
    if (request.method !== "PUT") return current(request, env, ctx);
    current = forms[request.headers.get("form")];
    return new Response();
  };
  ${host(runtime, { overrideGlobalObjects: true })}`;

/** The processor time that a process has used, in ticks. Only Linux tells. */
function ticks({ pid }) {
  const path = `/proc/${pid}/stat`;
  if (!existsSync(path)) return Number.NaN;
  const [user, system] = readFileSync(path, "utf8").split(") ")[1].split(" ").slice(11, 13);
  return Number(user) + Number(system);
}

/**
 * For each round and form, the rate and the server's processor time for a request. The second still
 * tells where the client is the bottleneck. The forms `bare` and `empty` edit nothing.
 * `target` is a `switchable` server, or a function that gives the server of each form.
 * Short turns cancel more of the machine's drift, but need a server that answers quickly.
 */
export async function takeTurns(target, forms, request = {}, turnsASecond = 1, warmUp = 1) {
  const rounds = [];
  for (let count = 0; count < (SECONDS + warmUp) * turnsASecond; count++) {
    const round = {};
    for (const form of rotated(forms, count)) {
      const server = typeof target === "function" ? target(form) : target;
      if (server === target) await server.send("/", { method: "PUT", headers: { form } });
      const before = ticks(server);
      const { requests, duration, errors, non2xx, mismatches } = await autocannon({
        url: `${server.origin}/?page=2`,
        headers: usual.headers,
        expectBody: ["bare", "empty"].includes(form) ? "none" : "k1",
        connections: 32,
        duration: 1 / turnsASecond,
        sampleInt: 1000 / turnsASecond,
        ...request,
      });
      assert.deepEqual([errors, non2xx, mismatches], [0, 0, 0], `${form} gave wrong answers`);
      round[form] = {
        rate: requests.total / duration,
        cpu: (ticks(server) - before) / requests.total,
      };
    }
    if (count >= warmUp * turnsASecond) rounds.push(round);
  }
  return rounds;
}

/** The median rate of each form, then the last form against the one before it, in rate and in time. */
export async function compare(server, forms) {
  const rounds = await takeTurns(server, forms);
  const [theirs, ours] = forms.slice(-2);
  const rate = (form) =>
    (Math.round(median(rounds.map((round) => round[form].rate)) / 100) * 100).toLocaleString("en");
  const ratio = (key) =>
    median(rounds.map((round) => round[ours][key] / round[theirs][key])).toFixed(2);
  return [...forms.map(rate), ratio("rate"), ratio("cpu")];
}
