// What workerd's Request does differently.

/** Only a Request as the init keeps the body of a GET. */
export function copyToUrl(request: Request, url: string): Request {
  return new Request(url, request);
}

/** Repeated `Cookie` lines are joined with a comma, so a comma can end a cookie too. */
export const COOKIE_SEPARATOR: RegExp = /;|, (?=[^\s;,=]+=)/;
