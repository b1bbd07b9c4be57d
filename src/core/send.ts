import { keepWhileRead } from "../runtimes/body.js";
import { fieldsOf } from "./copy.js";

export type Send = (input: Request | string, init?: RequestInit) => Response | Promise<Response>;

/** Calls a `fetch` with a request that we have built. */
export async function send(fetch: Send, request: Request, init?: RequestInit): Promise<Response> {
  let response: Response;
  try {
    response = await (init ? fetch(request, init) : fetch(request));
  } catch (error) {
    // Node's fetch and npm undici's each take the other's Request for a URL, and send nothing.
    if (!(error instanceof TypeError && error.message.endsWith("[object Request]"))) throw error;
    response = await fetch(request.url, { ...fieldsOf(request, request.body), ...init });
  }
  // An abort must still reach the response while its body is read.
  keepWhileRead(request, response);
  return response;
}
