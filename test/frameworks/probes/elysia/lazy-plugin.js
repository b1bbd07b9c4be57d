import { Elysia } from "elysia";
import { trusted } from "reheader";
import { reheader } from "reheader/elysia";

const plugin = reheader([trusted("x-login", null)]);
const FORMS = {
  plugin: () => plugin,
  function: () => (app) => app.use(plugin),
  app: () => new Elysia().use(plugin),
};

export default FORMS[process.argv[2]]();
