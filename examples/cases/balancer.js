// A Hono app behind a load balancer. Without the rules, csrf() would refuse this form.

import { once } from "node:events";
import { serve } from "@hono/node-server";
import { Hono } from "hono";
import { csrf } from "hono/csrf";
import { clientAddress, publicUrl, trusted } from "reheader";
import { reheader } from "reheader/hono";

const proxy = { trust: ["loopback"] };

const app = new Hono();
app.use(
  reheader([
    publicUrl({ ...proxy, hosts: ["shop.example"] }),
    trusted("x-real-ip", clientAddress(proxy)),
  ]),
);
app.use(csrf());
app.post("/cart", (c) => c.text(`${c.req.url} from ${c.req.header("x-real-ip")}`));

const server = serve({
  fetch: app.fetch,
  hostname: "127.0.0.1",
  port: 0,
  overrideGlobalObjects: false,
});
await once(server, "listening");

// What a balancer on this machine would send.
for (const host of ["shop.example", "evil.example"]) {
  const response = await fetch(`http://127.0.0.1:${server.address().port}/cart`, {
    method: "POST",
    body: new URLSearchParams({ item: "7" }),
    headers: {
      origin: `https://${host}`,
      "x-forwarded-for": "198.51.100.9, 203.0.113.5:51234",
      "x-forwarded-host": host,
      "x-forwarded-proto": "https",
    },
  });
  console.log(response.ok ? await response.text() : (await response.json()).detail);
}
server.close();

// Prints:
// https://shop.example/cart from 203.0.113.5
// The header x-forwarded-host is invalid. Correct its value.
