import { mirror } from "../../common.js";

export const onRequest = ({ request, params }) =>
  mirror(request, { path: params.path, country: request.cf?.country });
