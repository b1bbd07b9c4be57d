import { defineAction } from "astro:actions";
import { seen } from "../views.js";

export const server = {
  save: defineAction({
    accept: "form",
    handler: (form, context) => seen("action", context, { body: form.get("name") }),
  }),
};
