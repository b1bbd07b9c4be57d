import type { AstroCookies } from "astro";

/**
 * Makes `cookies` read from this request. Astro parses the header once, and may have done so before
 * the rules ran. Cookies that the app sets or deletes still come first.
 */
export function rereadCookies(cookies: AstroCookies, request: Request): void {
  const Cookies = cookies.constructor as new (request: Request) => AstroCookies;
  const incoming = new Cookies(request);
  const { get, has } = Object.getPrototypeOf(cookies) as AstroCookies;
  const holderOf = (name: string): AstroCookies =>
    [...cookies.headers()].some((line) => line.startsWith(`${name}=`)) ? cookies : incoming;
  cookies.get = (name, options) => get.call(holderOf(name), name, options);
  cookies.has = (name, options) => has.call(holderOf(name), name, options);
}
