import { VARY } from "../report.js";
import { seen } from "../views.js";

export async function ALL(context) {
  const text = seen("endpoint", context, { body: await context.request.text() });
  context.cookies.set("made", "1");
  return new Response(text, { headers: VARY });
}
