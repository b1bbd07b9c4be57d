// A gateway mounts a service under /api. The service knows only its own address and paths, yet its
// login redirect and its cookie work for the client.
import { once } from "node:events";
import { createServer } from "node:http";
import { append, forwarded } from "reheader";
import { forward } from "reheader/forward";

const service = createServer(({ url, headers }, response) => {
  if (url === "/v1/login") {
    const cookie = "sid=s1; Domain=127.0.0.1; Path=/v1; HttpOnly";
    response.writeHead(303, { location: "/v1/orders", "set-cookie": cookie }).end();
  } else if (headers.cookie === "sid=s1") {
    response.end(`orders for ${headers["x-forwarded-host"]}, via ${headers.via}`);
  } else {
    response.writeHead(302, { location: `http://${headers.host}/v1/login` }).end();
  }
}).listen(0, "127.0.0.1");
await once(service, "listening");

const upstream = `http://127.0.0.1:${service.address().port}/v1`;
const rules = [forwarded(), append("via", "1.1 gateway")];
const options = { stripPrefix: "/api", relocate: true, decode: false, timeout: 10_000 };
const gateway = (request) => forward(request, upstream, rules, options);

// A client that follows redirects and keeps its cookie.
const headers = {};
for (let url = "https://shop.example/api/orders"; url; ) {
  const response = await gateway(new Request(url, { headers }));
  const [cookie] = response.headers.getSetCookie();
  const location = response.headers.get("location");
  const text = await response.text();
  console.log(`${url} -> ${response.status} ${location ?? text}`);
  if (cookie) {
    console.log(`  set-cookie: ${cookie}`);
    headers.cookie = cookie.split(";")[0];
  }
  url = location;
}
console.log(`/admin -> ${(await gateway(new Request("https://shop.example/admin"))).status}`);
service.close();

// Prints:
// https://shop.example/api/orders -> 302 https://shop.example/api/login
// https://shop.example/api/login -> 303 https://shop.example/api/orders
//   set-cookie: sid=s1; Path=/api; HttpOnly
// https://shop.example/api/orders -> 200 orders for shop.example, via 1.1 gateway
// /admin -> 404
