// What Cloudflare Workers tell about a request.
import { originalRequest } from "../../core/original.js";

export function connectingIp(request: Request): string | undefined {
  return originalRequest(request).headers.get("cf-connecting-ip") ?? undefined;
}
