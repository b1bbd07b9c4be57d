import { describe, test } from "vitest";
import { useApp } from "./support/app.js";
import {
  ANN,
  expectResult,
  frameworkContract,
  postForm,
  QUERY,
  reportOf,
} from "./support/contract.js";
import { checkDevServer, checkTypes } from "./support/example.js";

const app = useApp("react-router");

checkTypes(app);
checkDevServer(app, () => ["node", "server.js"]);

describe("the production build", () => {
  const server = app.useServer(
    () => {
      app.lay("react-router", "shared");
      return app.run(["react-router", "build"]);
    },
    () => ["NODE_ENV=production", "node", "server.js"],
  );

  frameworkContract(server, {
    submit: (query, headers) => postForm(server, `/page${query}`, headers),
    prerendered: "/static/",
    oneList: true,
    afterThrow: [],
    appAddress: null,
  });

  test("a page's data shows the result", async () => {
    expectResult(reportOf(await server.send(`/page.data${QUERY}`, { headers: ANN })), "ann");
  });
});
