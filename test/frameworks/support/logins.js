// The logins that docs/adapters/next.md prints, and a stand-in on loopback for the services behind them.
import { createHash } from "node:crypto";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { exportJWK, generateKeyPair, SignJWT } from "jose";
import { afterAll, beforeAll } from "vitest";
import { samplesIn } from "./example.js";

const PACKAGES = { authjs: "next-auth", clerk: "@clerk/nextjs/server", supabase: "@supabase/ssr" };

/** Saves the page's samples in the app, where logins.js exports each under its name. */
export function layLogins({ dir }, names) {
  const samples = samplesIn("docs/adapters/next.md");
  for (const name of names) {
    const sample = samples.find((code) => code.includes(`from "${PACKAGES[name]}"`));
    writeFileSync(join(dir, `login-${name}.ts`), sample);
  }
  const lines = names.map((name) => `export { default as ${name} } from "./login-${name}";\n`);
  writeFileSync(join(dir, "logins.js"), lines.join(""));
}

export const AUTH_SECRET = "only for these tests";
const CLERK_KEY = `pk_live_${btoa("clerk.shop.example$")}`;
/** Clerk names its refresh cookie after the key. */
const SUFFIX = createHash("sha1").update(CLERK_KEY).digest("base64url").slice(0, 8);
const HEADER = { alg: "RS256", typ: "JWT", kid: "key" };
const HOUR = 3600;
const now = () => Math.floor(Date.now() / 1000);
const base64url = (text) => Buffer.from(text).toString("base64url");

/** Answers as Clerk's and Supabase's APIs do when asked for their keys or for a new token. */
export function useLoginService() {
  let keys;
  let otherKeys;

  /** Ann's token, which is "valid", "expired", or "forged" with another key. */
  function token(kind) {
    const exp = now() + (kind === "expired" ? -HOUR : HOUR);
    return new SignJWT({ sub: "ann", sid: "s1", azp: "https://shop.example", exp })
      .setProtectedHeader(HEADER)
      .setIssuedAt(exp - 2 * HOUR)
      .sign((kind === "forged" ? otherKeys : keys).privateKey);
  }

  const session = async (kind) => ({
    access_token: await token(kind),
    refresh_token: "r1",
    expires_in: HOUR,
    expires_at: now() + (kind === "expired" ? -HOUR : HOUR),
    user: { id: "ann" },
  });

  const jwks = async () => ({ keys: [{ ...(await exportJWK(keys.publicKey)), ...HEADER }] });
  const ROUTES = {
    "/v1/jwks": jwks,
    "/v1/sessions/s1/refresh": async () => ({
      object: "cookies",
      cookies: [`__session=${await token("valid")}; Path=/`],
    }),
    "/auth/v1/.well-known/jwks.json": jwks,
    "/auth/v1/token": () => session("valid"),
  };
  const server = createServer(async ({ url }, response) => {
    const body = await ROUTES[url.split("?")[0]]?.();
    response.writeHead(body ? 200 : 404, { "content-type": "application/json" });
    response.end(JSON.stringify(body ?? {}));
  });

  beforeAll(async () => {
    [keys, otherKeys] = await Promise.all([generateKeyPair("RS256"), generateKeyPair("RS256")]);
    await once(server.listen(0, "127.0.0.1"), "listening");
  });
  afterAll(() => {
    server.close();
    server.closeAllConnections();
  });

  return {
    /** For the build and for the server. */
    env() {
      const origin = `http://127.0.0.1:${server.address().port}`;
      return [
        `AUTH_SECRET=${AUTH_SECRET}`,
        "AUTH_TRUST_HOST=true",
        `CLERK_API_URL=${origin}`,
        "CLERK_SECRET_KEY=sk_live_none",
        `NEXT_PUBLIC_CLERK_PUBLISHABLE_KEY=${CLERK_KEY}`,
        `NEXT_PUBLIC_SUPABASE_URL=${origin}`,
        "NEXT_PUBLIC_SUPABASE_PUBLISHABLE_KEY=none",
      ];
    },
    cookies: {
      clerk: async (kind) =>
        `__session=${await token(kind)}; __client_uat=1; __refresh_${SUFFIX}=r1`,
      supabase: async (kind) =>
        `sb-127-auth-token=base64-${base64url(JSON.stringify(await session(kind)))}`,
    },
  };
}
