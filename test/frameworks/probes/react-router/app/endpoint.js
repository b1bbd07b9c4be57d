import { VARY } from "../report.js";
import { seen } from "./views.js";

export async function loader(args) {
  const text = await seen("endpoint", args, { body: await args.request.text() });
  return new Response(text, { headers: { ...VARY, "set-cookie": "made=1" } });
}

export const action = loader;
