// A gateway answers 401, or forwards with the account as JSON in a header.
import { once } from "node:events";
import { createServer } from "node:http";
import { fromHeader, json, remove, required, trusted } from "reheader";
import { forward } from "reheader/forward";

const service = createServer((request, response) => {
  response.end(`hello ${JSON.parse(request.headers["x-account"]).name}`);
}).listen(0, "127.0.0.1");
await once(service, "listening");

const accounts = new Map([["k1", { id: 7, name: "测试用户" }]]);
const rules = [
  trusted(
    "x-account",
    fromHeader("x-api-key", (key) => (accounts.has(key) ? json(accounts.get(key)) : null)),
  ),
  required("x-account", { status: 401, message: "Send a valid x-api-key." }),
  remove("x-api-key"),
];
const gateway = (request) => forward(request, `http://127.0.0.1:${service.address().port}`, rules);

for (const headers of [{ "x-api-key": "k1" }, { "x-account": '{"name":"admin"}' }]) {
  const response = await gateway(new Request("https://api.example/me", { headers }));
  console.log(
    response.status,
    response.ok ? await response.text() : (await response.json()).detail,
  );
}
service.close();

// Prints:
// 200 hello 测试用户
// 401 Send a valid x-api-key.
