// What Hono has for Deno.
import { getConnInfo, serveStatic, upgradeWebSocket } from "hono/deno";
import { wrapUpgrade } from "../../../../dist/hono.js";
import { helpersOf } from "../../support/hono.js";

export { forms, start } from "../../support/hono.js";

export const stacks = helpersOf({
  getConnInfo,
  serveStatic,
  hasRanges: false,
  upgradeWebSocket: wrapUpgrade(upgradeWebSocket),
});
