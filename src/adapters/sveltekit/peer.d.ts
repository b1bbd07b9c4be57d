// Stands in for SvelteKit's types while this package is built. The published declarations import
// the real ones.
interface ParseOptions {
  decode?: ((value: string) => string | undefined) | undefined;
}

export interface Cookies {
  get(name: string, options?: ParseOptions): string | undefined;
  getAll(options?: ParseOptions): { name: string; value: string }[];
  delete(name: string, options: object): void;
}

export interface RequestEvent {
  readonly request: Request;
  readonly url: URL;
  readonly cookies: Cookies;
  readonly fetch: typeof fetch;
  readonly getClientAddress: () => string;
  readonly platform: unknown;
  readonly isDataRequest: boolean;
  readonly isSubRequest: boolean;
}

export function sequence(): (input: {
  event: RequestEvent;
  resolve: (event: RequestEvent) => Response | Promise<Response>;
}) => Promise<Response>;
