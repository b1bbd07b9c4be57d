// What Hono has for Workers.
import { getConnInfo, upgradeWebSocket } from "hono/cloudflare-workers";
import { helpersOf } from "../../support/hono.js";

export { forms, start } from "../../support/hono.js";

export const stacks = helpersOf({ getConnInfo, upgradeWebSocket });
