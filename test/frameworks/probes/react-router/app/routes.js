import { route } from "@react-router/dev/routes";

export default [
  ...["page", "private", "broken", "missing", "static"].map((id) => route(id, "page.jsx", { id })),
  route("endpoint", "endpoint.js"),
];
