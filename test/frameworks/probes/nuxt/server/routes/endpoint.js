import { VARY } from "../report.js";
import { seen } from "../views.js";

export default defineEventHandler(async (event) => {
  const body = event.method === "POST" ? await readRawBody(event) : "";
  setCookie(event, "made", "1");
  setHeaders(event, VARY);
  return seen("endpoint", event, {}, { body });
});
