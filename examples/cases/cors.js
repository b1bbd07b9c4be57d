// With cors() first, it answers the preflight and adds its headers to the 400.
import { Hono } from "hono";
import { cors } from "hono/cors";
import { required } from "reheader";
import { reheader } from "reheader/hono";

const origin = "https://app.example";
const app = new Hono();
app.use(cors({ origin }));
app.use(reheader([required("customer-key")]));
app.get("/", (c) => c.text("ok"));

for (const init of [
  { method: "OPTIONS", headers: { origin, "access-control-request-method": "GET" } },
  { headers: { origin } },
  { headers: { origin, "customer-key": "k1" } },
]) {
  const response = await app.request("/", init);
  console.log(response.status, response.headers.get("access-control-allow-origin"));
}

// Prints:
// 204 https://app.example
// 400 https://app.example
// 200 https://app.example
