import { alias, set } from "reheader";
import { pages } from "reheader/workers";
import { rules } from "../../common.js";

const bound = set(
  "x-pages",
  ({ context }) => `${context.env.GREETING} ${context.ctx.functionPath}`,
);

export const onRequest = [pages([rules, bound]), pages([alias("x-login", "x-user")])];
