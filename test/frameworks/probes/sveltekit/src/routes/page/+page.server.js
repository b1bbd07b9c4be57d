import { seen } from "../../views.js";

export const load = (event) => ({ report: seen("page", event) });

export const actions = {
  default: async (event) => ({
    report: seen("action", event, { body: (await event.request.formData()).get("name") }),
  }),
};
