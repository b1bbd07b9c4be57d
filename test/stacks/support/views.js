// Each way in which an app can read a request.

export function viewOf(req) {
  const { method, url, headers, rawHeaders, headersDistinct, socket } = req;
  const lines = rawHeaders.flatMap((name, at) => (at % 2 ? [] : `${name}: ${rawHeaders[at + 1]}`));
  return { method, url, headers, headersDistinct, lines: lines.sort(), isTls: !!socket.encrypted };
}

export function fetchView({ method, url, headers }) {
  return { method, url, headers: Object.fromEntries(headers) };
}

/** Answers with the login, and records the request and the body. */
export async function greet(see, request) {
  // A request that Deno made has no `redirect`, and a copy has the default.
  const { redirect = "follow", cf } = request;
  see({ ...fetchView(request), redirect, cf, length: (await request.text()).length });
  return new Response(`hello ${request.headers.get("x-login")}`);
}

const pick = (from, names) => Object.fromEntries(names.split(" ").map((key) => [key, from[key]]));

export const expressView = (req) => ({
  ...viewOf(req),
  ...pick(req, "originalUrl protocol secure hostname ip query cookies body user auth"),
});

export const koaView = (ctx) => ({
  ...viewOf(ctx.req),
  ...pick(ctx.request, "href originalUrl secure ip query body"),
});

export const fastifyView = (request) => ({
  raw: viewOf(request.raw),
  ...pick(request, "headers url originalUrl protocol host ip query cookies user"),
  // A proxy leaves the stream there.
  body: request.body?.pipe ? "a stream" : request.body,
});

/** Reads `c.req.raw` last, so that the other members are seen before it is built. */
export const honoView = ({ req, env }) => ({
  url: req.url,
  login: req.header("x-login"),
  query: req.query(),
  incoming: env?.incoming && viewOf(env.incoming),
  headers: req.header(),
  raw: fetchView(req.raw),
});
