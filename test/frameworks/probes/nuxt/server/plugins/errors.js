import { seen } from "../views.js";

export default defineNitroPlugin(({ hooks }) => {
  hooks.hook("error", (_error, { event }) => void seen("hook", event));
});
