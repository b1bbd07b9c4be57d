import { getQuery, getRequestHeaders, getRequestIP, getRequestURL, parseCookies } from "h3";
import { report } from "./report.js";

export function seen(place, event, own, more) {
  const { headers, rawHeaders, url, originalUrl } = event.node.req;
  const views = {
    request: { headers: getRequestHeaders(event), cookies: parseCookies(event) },
    event: { headers: Object.fromEntries(event.headers) },
    node: { headers, rawHeaders, originalUrl },
    ...own,
  };
  // Nuxt gives an error page a URL of its own making, which `originalUrl` shows.
  if (place !== "error") {
    views.url = { url: getRequestURL(event).href, query: getQuery(event) };
    views.event.url = event.path;
    views.node.url = url;
  }
  return report(place, views, { address: getRequestIP(event), ...more });
}
