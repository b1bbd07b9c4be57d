// What Hono has for Bun.
import { getConnInfo, serveStatic, upgradeWebSocket, websocket } from "hono/bun";
import { helpersOf } from "../../support/hono.js";

export { forms, start } from "../../support/hono.js";

const options = () => ({ websocket });

export const stacks = helpersOf({ getConnInfo, serveStatic, upgradeWebSocket, options });
