import { createRequestHandler } from "@react-router/express";
import express from "express";
import { reheader } from "reheader/node";
import { rules } from "./rules.js";

const app = express();
let build;

if (process.env.NODE_ENV === "production") {
  app.use(express.static("build/client"));
  build = await import("./build/server/index.js");
} else {
  const { createServer } = await import("vite");
  const vite = await createServer({ server: { middlewareMode: true, ws: false } });
  app.use(vite.middlewares);
  build = () => vite.ssrLoadModule("virtual:react-router/server-build");
}

app.use(reheader(rules));
app.use(createRequestHandler({ build }));
app.listen(process.env.PORT ?? 3000, "127.0.0.1");
