// Stands in for Next's types while this package is built. The published declarations import the
// real ones.
export interface NextRequest extends Request {
  readonly cookies: object;
  readonly nextUrl: URL & { clone(): URL };
}

export interface NextFetchEvent {
  waitUntil(promise: Promise<unknown>): void;
}

type Result = Response | null | undefined;

export type NextMiddleware = (
  request: NextRequest,
  event: NextFetchEvent,
) => Result | Promise<Result>;
