import { report } from "./report";

export function onRequestError(_error, { headers }) {
  report("hook", { request: { headers } });
}
