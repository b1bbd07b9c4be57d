// What Deno's Request does differently.

/** A plain copy pipes the body through a new stream, which has no length. */
export function copyInit(request: Request): RequestInit | undefined {
  const body = request.headers.has("content-length") && request.body;
  return body ? { body } : undefined;
}

/** Deno closes a request when it has answered or upgraded it, and `body` then throws. */
export function isClosed(request: Request): boolean {
  try {
    request.body;
    return false;
  } catch {
    return true;
  }
}
