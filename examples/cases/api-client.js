// An API client that adds a bearer token to each call, and refreshes it when it has expired.
import { once } from "node:events";
import { createServer } from "node:http";
import { reheaderFetch, set } from "reheader";

let issued = 0;
const server = createServer((request, response) => {
  response.end(request.url === "/token" ? `token-${++issued}` : request.headers.authorization);
}).listen(0, "127.0.0.1");
await once(server, "listening");
const origin = `http://127.0.0.1:${server.address().port}`;

let token;
let expires = 0;
async function bearer() {
  if (Date.now() >= expires) {
    expires = Date.now() + 60_000;
    // The promise is kept, so that calls made at the same time share one refresh.
    token = fetch(`${origin}/token`).then((response) => response.text());
    token.catch(() => {
      expires = 0;
    });
  }
  return `Bearer ${await token}`;
}

const api = reheaderFetch([set("authorization", bearer)], { origin });
const call = async () => console.log(await (await api(`${origin}/orders`)).text());

await Promise.all([call(), call()]);
expires = 0;
await call();
server.close();

// Prints:
// Bearer token-1
// Bearer token-1
// Bearer token-2
