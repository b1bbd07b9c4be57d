// A Worker's main module: name it as `main` in wrangler.jsonc.
import { alias } from "reheader";
import { reheader } from "reheader/workers";

export default reheader([alias("customer-key", "custmer-key")], {
  fetch: (request) => new Response(request.headers.get("customer-key")),
});
