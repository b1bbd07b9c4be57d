export { load } from "../page/+page.server.js";
