// Times `rewrite` against the two hand-written forms, in interleaved rounds.
import assert from "node:assert/strict";
import { hosted } from "../test/support/runtimes.js";
import { median, table } from "./report.js";
import { scenarios } from "./scenarios.js";
import { serving } from "./serving.js";

const FORMS = ["idiom", "tuned", "ours"];
const WARM_UP = 2;
const ROUNDS = 11;

async function measure(server, name, milliseconds) {
  const rounds = [];
  for (let count = 0; count < WARM_UP + ROUNDS; count++) {
    const body = JSON.stringify({ name, milliseconds });
    const round = await server.json("/", { method: "POST", body });
    for (const form of FORMS) {
      assert.deepEqual(round[form].result, round.idiom.result, `${form} differs for ${name}`);
    }
    rounds.push(Object.fromEntries(FORMS.map((form) => [form, round[form].microseconds])));
  }
  return rounds.slice(WARM_UP);
}

export async function micro(runtimes, names = Object.keys(scenarios)) {
  const row = table(
    "Microseconds a request",
    "Work",
    "Runtime",
    "Idiom",
    "Hand-tuned",
    "`rewrite`",
    "÷ idiom",
    "÷ hand-tuned",
  );
  for (const name of names) {
    for (const runtime of runtimes) {
      // workerd's clock ticks in whole milliseconds, so its rounds need more batches to even out.
      const milliseconds = (runtime === "workerd" ? 1000 : 400) * (name === "usual" ? 3 : 1);
      const rounds = await serving(runtime, hosted(runtime, "bench/measure.js"), (server) =>
        measure(server, name, milliseconds),
      );
      const time = (form) => median(rounds.map((times) => times[form])).toFixed(1);
      const ratio = (form) => median(rounds.map((times) => times.ours / times[form])).toFixed(2);
      row(name, runtime, ...FORMS.map(time), ratio("idiom"), ratio("tuned"));
    }
  }
}
