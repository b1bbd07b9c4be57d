import { createCookie } from "react-router";
import { report, viewsOf } from "../report.js";

export async function seen(place, { request, url }, more) {
  const header = request.headers.get("cookie");
  const cookies = {};
  for (const name of ["theme", "sid", "added"]) {
    // React Router reads only the values that it wrote, so this asks it which cookies are there.
    await createCookie(name).parse(header, {
      decode(value) {
        if (header.includes(`${name}=${value}`)) cookies[name] = decodeURIComponent(value);
        return value;
      },
    });
  }
  return report(
    place,
    { ...viewsOf(request), url: { url: String(url) }, cookies: { cookies } },
    more,
  );
}
