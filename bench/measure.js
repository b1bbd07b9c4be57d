// Runs inside a runtime: times one round for each request that the driver sends.
import { rewrite } from "reheader";
import { rotated } from "./report.js";
import { idiom, scenarios, tuned } from "./scenarios.js";

const FORMS = {
  idiom: (request, { edit }) => idiom(request, edit),
  tuned: (request, { edit }) => tuned(request, edit),
  ours: (request, { rules }) => rewrite(request, rules),
};

/** Small, so that the inputs do not pile up for the collector. */
const BATCH = 100;

function fresh({ headers, body }) {
  const method = body ? "POST" : "GET";
  const input = new Request("https://api.example/orders?page=2", { method, headers, body });
  // Some runtimes make this object lazily. That cost belongs to no form.
  input.headers;
  return input;
}

export async function handler(request) {
  const { name, milliseconds } = await request.json();
  const scenario = scenarios[name];
  const totals = { idiom: 0, tuned: 0, ours: 0 };
  const outputs = {};
  const end = performance.now() + milliseconds;
  let batches = 0;
  for (; performance.now() < end; batches++) {
    for (const form of rotated(Object.keys(FORMS), batches)) {
      // Node frees a Request's signal only between tasks.
      await new Promise((resolve) => (globalThis.setImmediate ?? setTimeout)(resolve));
      const inputs = Array.from({ length: BATCH }, () => fresh(scenario));
      const run = FORMS[form];
      let output;
      const start = performance.now();
      for (const input of inputs) output = run(input, scenario);
      totals[form] += performance.now() - start;
      outputs[form] = output;
    }
  }

  const round = {};
  for (const [form, output] of Object.entries(outputs)) {
    const result = [[...output.headers], await output.text()];
    round[form] = { microseconds: (totals[form] * 1000) / (batches * BATCH), result };
  }
  return Response.json(round);
}
