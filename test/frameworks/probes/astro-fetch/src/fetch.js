import { astro, FetchState } from "astro/fetch";
import { reheader } from "reheader";
import { rules } from "./rules.js";

export default { fetch: reheader(rules, (request) => astro(new FetchState(request))) };
