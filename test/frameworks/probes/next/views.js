import { cookies, headers } from "next/headers";
import { report } from "./report";

export const jarOf = (jar) =>
  Object.fromEntries(jar.getAll().map(({ name, value }) => [name, value]));

export async function seen(place, views, more) {
  const store = { headers: Object.fromEntries(await headers()), cookies: jarOf(await cookies()) };
  return report(place, { ...views, store }, more);
}
