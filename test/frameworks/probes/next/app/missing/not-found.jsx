import { seen } from "../../views";

export default async function NotFound() {
  return <p>{await seen("error")}</p>;
}
