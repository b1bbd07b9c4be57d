import { AsyncLocalStorage } from "node:async_hooks";
import { defineNitroPlugin } from "nitropack/runtime";
import { reheader } from "reheader/node";
import { rules } from "../rules.js";

export default defineNitroPlugin(({ h3App }) => {
  if (import.meta.prerender) return;
  const guard = reheader(rules);
  const { handler } = h3App;
  const { onError } = h3App.options;

  // Nuxt renders an error page with a request of its own, whose headers are the result already.
  const failing = new AsyncLocalStorage<true>();
  h3App.options.onError = (error, event) => failing.run(true, () => onError?.(error, event));

  h3App.handler = Object.assign(async (event: Parameters<typeof handler>[0]) => {
    if (failing.getStore()) return handler(event);
    // Nuxt's error handler needs this, and Nitro sets it only later.
    event.context.nitro ??= { errors: [] };
    const { req, res } = event.node;
    const passed = await new Promise((resolve, reject) => {
      res.once("finish", () => resolve(false));
      guard(req, res, (error) => (error ? reject(error) : resolve(true)));
    });
    return passed ? handler(event) : undefined;
  }, handler);
});
