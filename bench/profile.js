// The usual work in a loop, for a profiler: npx bun --cpu-prof-md bench/profile.js
import { rewrite } from "reheader";
import { usual } from "./scenarios.js";

const inputs = Array.from({ length: 300 }, () => new Request("https://api.example/", usual));
for (let round = 0; round < 10_000; round++) {
  for (const input of inputs) globalThis.output = rewrite(input, usual.rules);
}
