import { cookies } from "next/headers";
import { VARY } from "../../report";
import { jarOf, seen } from "../../views";

export async function GET(request) {
  // Next gives a route handler the URL that the client asked for, so it is no view of the result.
  const view = { headers: Object.fromEntries(request.headers), cookies: jarOf(request.cookies) };
  const address = request.headers.get("x-forwarded-for");
  const text = await seen("endpoint", { request: view }, { body: await request.text(), address });
  (await cookies()).set("made", "1");
  return new Response(text, { headers: VARY });
}

export const POST = GET;
