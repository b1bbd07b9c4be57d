// What Bun's Request does differently.

/** A plain copy tees the body, and holds a whole upload in the branch that nobody reads. */
export function copyInit({ body }: Request): RequestInit | undefined {
  return body ? { body } : undefined;
}
