// What workerd's fetch does differently.

export function decodes(encoding: string): boolean {
  return encoding === "gzip" || encoding === "br";
}
