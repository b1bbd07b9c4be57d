import { seen } from "../views.js";

export function load(event) {
  const fails = /^\/(broken|missing)/.test(event.url.pathname);
  return { errorReport: fails ? seen("error", event) : "" };
}
