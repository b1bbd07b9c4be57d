export function load() {
  throw new Error("a page failed");
}
