// A verified JWT becomes X-Login for a handler that reads only headers.
import { jwtVerify, SignJWT } from "jose";
import { fromHeader, HeaderError, reheader, trusted } from "reheader";

const secret = crypto.getRandomValues(new Uint8Array(32));

async function loginOf(authorization) {
  try {
    const token = authorization.replace(/^Bearer /i, "");
    return (await jwtVerify(token, secret, { algorithms: ["HS256"] })).payload.sub;
  } catch {
    throw new HeaderError({ code: "invalid", status: 401, names: ["authorization"] });
  }
}

const unchanged = (request) => Response.json({ login: request.headers.get("X-Login") });
const handler = reheader([trusted("X-Login", fromHeader("authorization", loginOf))], unchanged);

const token = await new SignJWT({ sub: "ann" })
  .setProtectedHeader({ alg: "HS256" })
  .setExpirationTime("1h")
  .sign(secret);
for (const headers of [
  { authorization: `Bearer ${token}` },
  { "X-Login": "admin" },
  { authorization: "Bearer forged" },
]) {
  const response = await handler(new Request("https://api.example/", { headers }));
  const { code, login } = await response.json();
  console.log(response.status, code ?? login);
}

// Prints:
// 200 ann
// 200 null
// 401 invalid
