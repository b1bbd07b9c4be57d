// Handlers that read either spelling keep working, and the right spelling wins.
import { alias, rewrite } from "reheader";

const rules = [alias("Customer-Key", "Custmer-Key")];

for (const sent of [
  { "Custmer-Key": "old" },
  { "Customer-Key": "new" },
  { "Custmer-Key": "old", "Customer-Key": "new" },
]) {
  const { headers } = rewrite(new Request("https://api.example/", { headers: sent }), rules);
  console.log(headers.get("Customer-Key"), headers.get("Custmer-Key"));
}

// Prints:
// old old
// new new
// new new
