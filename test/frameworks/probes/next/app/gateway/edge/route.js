export { GET } from "../route";

export const runtime = "edge";
