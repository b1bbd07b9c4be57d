import { seen } from "../views.js";

export default defineEventHandler(async (event) =>
  seen("action", event, {}, { body: (await readBody(event)).name }),
);
