// Nothing in a request shows whether the adapter can guard this Next, so this asks the package.
import { isOlder } from "../../core/version.js";
import { GO_ON, NAMES, PREFIX } from "./hand-on.js";

async function findFault(): Promise<string | undefined> {
  // Next's bundlers resolve these. The casts keep TypeScript from looking for the package.
  try {
    const { version } = (await import("next/package.json" as string)).default;
    // With the header `x-middleware-subrequest` (CVE-2025-29927).
    if (isOlder(version, version.startsWith("15.") ? "15.2.3" : "14.2.25")) {
      return `needs Next.js 14.2.25, or 15.2.3 or later. On ${version}, a client can skip middleware.`;
    }
    // If Next came to spell its instructions otherwise, the client's headers would pass unchanged.
    const { NextResponse } = await import("next/server.js" as string);
    const { headers } = NextResponse.next({ request: { headers: new Headers({ a: "1" }) } });
    const isKnown =
      headers.has(GO_ON) && headers.get(NAMES) === "a" && headers.get(`${PREFIX}a`) === "1";
    return isKnown ? undefined : "does not know this version of Next.js. Update reheader.";
  } catch {
    // The middleware runs outside Next, as it does in a unit test.
    return undefined;
  }
}

let fault: Promise<string | undefined> | undefined;

/** The error for a version of Next that the adapter cannot guard. */
export async function versionError(): Promise<TypeError | undefined> {
  fault ??= findFault();
  const found = await fault;
  return found ? new TypeError(`reheader/next ${found}`) : undefined;
}
