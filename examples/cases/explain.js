// Why does a header have its value?
import { alias, explain, fromQuery, setDefault, update } from "reheader";

const rules = [
  alias("customer-key", "custmer-key"),
  update("customer-key", (key) => key.toUpperCase()),
  setDefault("gsid", fromQuery("gsid")),
];

const request = new Request("https://api.example/?gsid=secret", {
  headers: { "custmer-key": "k1" },
});
console.log(await explain(request, rules));

// Prints:
// rule                               header        before  after
// alias(customer-key, custmer-key)   customer-key  -       "k1"
// update(customer-key)               customer-key  "k1"    "K1"
// setDefault(gsid, fromQuery(gsid))  gsid          -       "***"
