// The client and the upstream of a twin that runs on Bun, Deno or workerd.
import { createServer } from "node:http";
import { json } from "node:stream/consumers";
import { inspect } from "node:util";
import { run } from "../../support/run.js";
import { connectTo, listen, openUpstream } from "./wire.js";

async function certify() {
  const words = "req -x509 -newkey rsa:2048 -nodes -subj /CN=twin -keyout - -out -";
  const names = ["-addext", "subjectAltName=DNS:shop.example,IP:127.0.0.1"];
  const [key, cert] = (await run(["openssl", ...words.split(" "), ...names])).split(
    /(?=-----BEGIN)/,
  );
  return { key, cert };
}

const tls = await certify();

/** What Cloudflare's edge tells a Worker. workerd takes the `X-Test` headers out again. */
const fromEdge = (isSecure) => ({
  "CF-Connecting-IP": "127.0.0.1",
  "X-Test-Cf": '{"country":"NO"}',
  "X-Test-Scheme": isSecure ? "https" : "http",
});

/** Calls `action` with what a job needs to reach the relay, which then closes all its sockets. */
export async function withRelay(runtime, action) {
  const [seen, closers] = [[], []];
  // Which spelling of a name a runtime sends on depends on the order of the edits.
  const see = ({ upstream: { lines: _lines, ...upstream } }) => seen.push({ upstream });
  const kit = { see, after: (close) => closers.push(close) };
  let send;

  function pass({ to: { port, isSecure }, call }) {
    const isEdge = runtime === "workerd";
    send ??= connectTo({ port, ca: isSecure && !isEdge && tls.cert }, kit);
    return send({ ...call, headers: { ...call.headers, ...(isEdge && fromEdge(isSecure)) } });
  }

  const server = createServer(async (req, res) => {
    const result = await pass(await json(req)).then(
      (reply) => ({ reply, seen: seen.splice(0) }),
      (error) => ({ error: inspect(error) }),
    );
    res.end(JSON.stringify(result));
  });
  try {
    const relay = `http://127.0.0.1:${await listen(server, kit)}`;
    return await action({ relay, upstream: await openUpstream(kit), tls });
  } finally {
    for (const close of closers.reverse()) close();
  }
}
