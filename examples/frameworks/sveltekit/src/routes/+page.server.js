export const load = ({ request }) => ({ login: request.headers.get("x-login") ?? "nobody" });
