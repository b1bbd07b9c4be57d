import { reheader } from "reheader/sveltekit";
import { rules } from "./rules.js";

export const handle = reheader(rules);
