import { reheader } from "reheader/astro";
import { rules } from "./rules.js";

export const onRequest = reheader(rules);
