import { headers } from "next/headers";

export default async function Page() {
  const login = (await headers()).get("x-login") ?? "nobody";
  return <p>{`Hello, ${login}.`}</p>;
}
