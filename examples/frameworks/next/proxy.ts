import { reheader } from "reheader/next";
import { rules } from "./rules";

export default reheader(rules);
