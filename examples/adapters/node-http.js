// node examples/adapters/node-http.js
import { createServer } from "node:http";
import { alias } from "reheader";
import { reheader } from "reheader/node";

const listener = (req, res) => res.end(req.headers["customer-key"]);

createServer(reheader([alias("customer-key", "custmer-key")], listener)).listen(
  Number(process.env.PORT ?? 3000),
  "127.0.0.1",
);
