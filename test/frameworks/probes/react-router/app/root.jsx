import { Outlet, useRouteLoaderData } from "react-router";
import { seen } from "./views.js";

export const middleware = [
  async ({ request }, next) => {
    const response = await next();
    if (request.headers.has("x-between"))
      response.headers.set("x-between", request.headers.get("customer-key"));
    return response;
  },
];

export const loader = (args) =>
  /^\/(broken|missing)/.test(new URL(args.request.url).pathname) ? seen("error", args) : null;

export const ErrorBoundary = () => <p>{useRouteLoaderData("root")}</p>;

export default function App() {
  return <Outlet />;
}
