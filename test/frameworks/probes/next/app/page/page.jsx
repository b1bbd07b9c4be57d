import { seen } from "../../views";

export default async function Page({ searchParams }) {
  return <p>{await seen("page", { searchParams: { query: await searchParams } })}</p>;
}
