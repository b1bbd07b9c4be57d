// Stands in for Elysia's types while this package is built, as the real ones would bring Bun's
// globals with them. The published declarations import the real ones.
interface Server {
  requestIP(request: Request): { address: string } | null;
  reload(options: object): unknown;
}

export interface Elysia {
  readonly config: { aot?: boolean };
  readonly server: Server | null;
  readonly modules: PromiseLike<unknown>;
  readonly "~adapter"?: { listen: unknown };
  readonly listen: unknown;
  onRequest(hook: (context: { request: Request; set: object }) => unknown): this;
  compile(): this;
  wrap(wrapper: (handle: (request: Request) => unknown) => unknown): this;
}

export type AnyElysia = Elysia;
