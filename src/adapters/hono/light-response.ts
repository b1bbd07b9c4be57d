// The Response that @hono/node-server installs keeps its init as it was given, and makes a `Headers`
// only when asked. Asking every response for its `Vary` would cost more than the rules do.
//
// This looks at the init instead. That is the server's own state, so the class is tried out first,
// and anything unexpected means that `Vary` is read in the usual way.

type Light = Record<symbol, unknown[] | undefined>;

/** Where the headers stand in what the class keeps: after the status and the body. */
const HEADERS = 2;

let tried: { Class: typeof Response; key: symbol | undefined } | undefined;

/** The key under which the class keeps the headers, if they are found there however they are set. */
function findKey(): symbol | undefined {
  const headers = { vary: "a" };
  const [given, edited] = [new Response("", { headers }), new Response("")];
  edited.headers.set("vary", "a");
  const held = (response: unknown, key: symbol): unknown => (response as Light)[key]?.[HEADERS];
  return Object.getOwnPropertySymbols(given).find(
    (key) => held(given, key) === headers && held(edited, key) === edited.headers,
  );
}

/** Whether the response is known to have no `Vary`. */
export function lacksVary(response: Response): boolean {
  if (tried?.Class !== Response) tried = { Class: Response, key: findKey() };
  const kept = tried.key && (response as unknown as Light)[tried.key];
  if (!kept) return false;
  const headers = kept[HEADERS];
  if (headers === undefined) return true;
  return (
    headers?.constructor === Object &&
    !Object.keys(headers).some((name) => name.toLowerCase() === "vary")
  );
}
