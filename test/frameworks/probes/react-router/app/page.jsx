import { seen } from "./views.js";

export function loader(args) {
  const { pathname } = new URL(args.request.url);
  if (pathname === "/broken") throw new Error("a page failed");
  if (pathname === "/missing") throw new Response(null, { status: 404 });
  return pathname.startsWith("/static") ? "Prerendered." : seen("page", args);
}

export const action = async (args) =>
  seen("action", args, { body: (await args.request.formData()).get("name") });

export default function Page({ loaderData, actionData }) {
  return <p>{actionData ?? loaderData}</p>;
}
