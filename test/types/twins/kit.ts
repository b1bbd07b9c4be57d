// Each file here is also compiled without every call whose first argument is `rules`.
import { alias } from "reheader";

export const rules = [alias("a", "b")];

export declare function text(...parts: unknown[]): Response;
