// A link can carry its token only in the query, and the auth code reads only the header.
import { fromQuery, removeQuery, rewrite, setDefault } from "reheader";

const rules = [setDefault("gsid", fromQuery("gsid")), removeQuery("gsid")];

const request = rewrite(new Request("https://api.example/export?gsid=abc&format=csv"), rules);
console.log(request.headers.get("gsid"), request.url);

// Prints:
// abc https://api.example/export?format=csv
