// Exactly one of the two spellings must be sent. The check comes first, as the alias fills both.
import { alias, oneOf, reheader } from "reheader";

const handler = reheader(
  [oneOf(["Customer-Key", "Custmer-Key"]), alias("Customer-Key", "Custmer-Key")],
  (request) => Response.json({ key: request.headers.get("Customer-Key") }),
);

for (const headers of [
  { "Custmer-Key": "k1" },
  {},
  { "Custmer-Key": "k1", "Customer-Key": "k1" },
]) {
  const response = handler(new Request("https://api.example/", { headers }));
  const { key, code } = await response.json();
  console.log(response.status, key ?? code);
}

// Prints:
// 200 k1
// 400 missing
// 400 conflict
