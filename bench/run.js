// Usage: npm run bench -- [micro] [adapters] [gateways] [node20] [node24] [bun] [deno] [workerd]
import { RUNTIMES } from "../test/support/runtimes.js";
import { adapters, gateways } from "./http.js";
import { micro } from "./micro.js";
import { chosen } from "./serving.js";

const PARTS = { micro, adapters, gateways };
const runtimes = chosen(RUNTIMES, Object.keys(PARTS));
for (const name of chosen(Object.keys(PARTS), RUNTIMES)) await PARTS[name](runtimes);
