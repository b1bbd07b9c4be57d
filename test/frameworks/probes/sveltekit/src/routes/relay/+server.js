// Calls `event.fetch` as the header `x-call` describes.
export async function GET({ request, fetch, cookies }) {
  const { path, init, set, remove } = JSON.parse(request.headers.get("x-call"));
  if (set) cookies.set(set, "a b", { path: "/" });
  if (remove) cookies.delete(remove, { path: "/" });
  const response = path ? await fetch(path, init) : Response.json(cookies.getAll());
  return new Response(await response.text(), { status: response.status });
}
