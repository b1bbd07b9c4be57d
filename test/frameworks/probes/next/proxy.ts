export { default } from "./chain";
