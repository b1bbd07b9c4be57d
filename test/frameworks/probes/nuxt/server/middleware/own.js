import { seen } from "../views.js";

export default defineEventHandler((event) => {
  event.context.seen = (place, own) => seen(place, event, own);
  if (getHeader(event, "x-between"))
    setHeader(event, "x-between", getHeader(event, "customer-key"));
});
