import { problem } from "./problem.js";
import type { HeadersInput } from "./types.js";

/** Why a request was rejected. These codes are stable. */
export type HeaderErrorCode = "missing" | "conflict" | "invalid" | "unsafe_value" | "too_large";

/** What `new HeaderError` takes. */
export interface HeaderErrorInit extends CheckOptions {
  code: HeaderErrorCode;
  /**
   * The headers at fault.
   * @default []
   */
  names?: readonly string[] | undefined;
}

/** How a rejection is answered. */
export interface CheckOptions {
  /**
   * From 400 to 599.
   * @default 400, or 431 for `too_large`
   */
  status?: number | undefined;
  /**
   * Sent to the client as `detail`.
   * @default a sentence that names the headers and none of their values
   */
  message?: string | undefined;
  /**
   * Added to the response, such as `WWW-Authenticate`.
   * @default none
   */
  responseHeaders?: Exclude<HeadersInput, Record<string, unknown>> | Record<string, string>;
}

/**
 * A request that the rules reject. Adapters answer it with `toResponse()`.
 *
 * @example
 * ```ts
 * import { HeaderError } from "reheader";
 *
 * throw new HeaderError({ code: "invalid", status: 401, names: ["authorization"] });
 * ```
 */
export class HeaderError extends Error {
  override readonly name: "HeaderError" = "HeaderError";
  declare readonly code: HeaderErrorCode;
  declare readonly status: number;
  /** The headers at fault, in lower case. */
  declare readonly names: string[];
  declare private readonly headers: Headers;

  constructor(init: HeaderErrorInit) {
    const { code, status = code === "too_large" ? 431 : 400, names = [] } = init;
    if (!(Number.isInteger(status) && status >= 400 && status <= 599)) {
      throw new TypeError("status must be an integer from 400 to 599.");
    }
    super(init.message ?? `The request's headers were rejected: ${code}.`);
    this.code = code;
    this.status = status;
    this.names = names.map((name) => name.toLowerCase());
    this.headers = new Headers(init.responseHeaders as HeadersInit | undefined);
  }

  /** A new `application/problem+json` response with `title`, `status`, `detail`, `code`, `names`. */
  toResponse(): Response {
    const { status, message: detail, code, names } = this;
    return problem({ status, detail, code, names }, this.headers);
  }
}

export function invalidHeader(name: string): HeaderError {
  const message = `The header ${name} is invalid. Correct its value.`;
  return new HeaderError({ code: "invalid", names: [name], message });
}

/** By shape, since a program that loads both the ESM and the CJS build has two classes. */
export function isHeaderError(error: unknown): error is HeaderError {
  const other = error as Partial<HeaderError> | undefined;
  return error instanceof HeaderError || (other?.name === "HeaderError" && !!other.toResponse);
}
