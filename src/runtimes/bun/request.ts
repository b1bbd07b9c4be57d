// What Bun's Request does differently.

/** Up to this many bytes, holding a body twice costs less than making its stream. */
const SMALL_BODY = 64 * 1024;

/** A plain copy tees the body, and holds a whole upload in the branch that nobody reads. */
export function copyInit(request: Request): RequestInit | undefined {
  const length = request.headers.get("content-length");
  const body = length && Number(length) <= SMALL_BODY ? null : request.body;
  return body ? { body } : undefined;
}
