// Bun's shapes, described here so that the package needs no vendor types. Where Bun's own types
// are installed, they are found through the global and fill in the rest.

type Installed = typeof globalThis extends { Bun: infer Bun } ? Bun : unknown;

type NativeServer = Installed extends { serve(...args: never[]): infer Server }
  ? Server
  : {
      requestIP(request: Request): { address: string; port: number; family: string } | null;
      timeout(request: Request, seconds: number): void;
      publish(topic: string, data: string | ArrayBuffer, compress?: boolean): number;
      stop(closeActiveConnections?: boolean): Promise<void>;
      readonly url: URL;
    };

type CookieMap = Installed extends { CookieMap: new () => infer Cookies }
  ? Cookies
  : {
      get(name: string): string | null;
      has(name: string): boolean;
      set(name: string, value: string, options?: object): void;
      delete(name: string, options?: object): void;
    };

type Bytes = typeof globalThis extends { Buffer: { alloc(size: number): infer Buffer } }
  ? Buffer
  : Uint8Array;

type NativeOptions = Installed extends { serve(options: infer Options): unknown } ? Options : never;

type NativeSockets = NonNullable<
  NativeOptions extends infer Each
    ? Each extends { websocket: infer Sockets }
      ? Sockets
      : never
    : never
>;

type NativeSocket = [NativeSockets] extends [never]
  ? {
      send(data: string | ArrayBuffer | Uint8Array, compress?: boolean): number;
      close(code?: number, reason?: string): void;
    }
  : NativeSockets extends { open?(socket: infer Socket): unknown }
    ? Socket
    : never;

/** Bun's server, for WebSockets that carry `Data`. */
export type BunServer<Data = unknown> = Omit<NativeServer, "upgrade" | "reload"> & {
  upgrade(request: Request, options?: { headers?: object; data?: Data }): boolean;
  reload<Path extends string>(options: ServeOptions<Data, Path> | object): BunServer<Data>;
};

/** One of Bun's server-side WebSockets. */
// `data` stands apart, so that it is inferred from a socket type with fewer members, such as Hono's.
export type BunSocket<Data = unknown> = Omit<NativeSocket, "data" | "cork"> & { data: Data } & {
  cork<Result = unknown>(callback: (socket: BunSocket<Data>) => Result): Result;
};

type ParamNames<Path> = Path extends `${string}:${infer Name}/${infer Rest}`
  ? Name | ParamNames<Rest>
  : Path extends `${string}:${infer Name}`
    ? Name
    : never;

/** The request of a route, with the params that its path names. */
export interface RouteRequest<Path extends string = string> extends Request {
  readonly params: Record<string extends Path ? string : ParamNames<Path>, string>;
  readonly cookies: CookieMap;
  clone(): RouteRequest<Path>;
}

/** Declared as a method, so that a handler written against Bun's own types fits. */
export type BunHandler<Req = Request, Data = unknown, Result = unknown> = {
  handle(this: BunServer<Data>, request: Req, server: BunServer<Data>): Result;
}["handle"];

/** Anything, as `unknown` is. But this tells a `new Promise` in a handler what it resolves to. */
// biome-ignore lint/suspicious/noConfusingVoidType: a handler that upgrades returns nothing
type Reply = Promise<Response> | NonNullable<unknown> | null | undefined | void;

/** Any string, but one that is written in place keeps its literal type. */
type Compressor = boolean | "shared" | (string & {}) | undefined;

type Method = "GET" | "POST" | "PUT" | "DELETE" | "PATCH" | "HEAD" | "OPTIONS";

type Route<Path extends string, Data> =
  | BunHandler<RouteRequest<Path>, Data, Reply>
  | { [Name in Method]?: BunHandler<RouteRequest<Path>, Data, Reply> | Response }
  | Response
  | Blob
  | false
  | { index: string }
  | { dir: string };

/** The part of `Bun.serve`'s options that has handlers in it. */
export interface ServeOptions<Data = unknown, Path extends string = string> {
  fetch?: BunHandler<Request, Data, Reply> | undefined;
  routes?: { [Each in Path]: Route<Each, Data> } | readonly unknown[] | undefined;
  error?(
    this: BunServer<Data>,
    error: Error & { code?: string; errno?: number; syscall?: string },
  ): unknown;
  websocket?:
    | {
        data?: Data;
        open?(socket: BunSocket<Data>): unknown;
        message?(socket: BunSocket<Data>, message: string | Bytes): unknown;
        drain?(socket: BunSocket<Data>): unknown;
        close?(socket: BunSocket<Data>, code: number, reason: string): unknown;
        ping?(socket: BunSocket<Data>, data: Bytes): unknown;
        pong?(socket: BunSocket<Data>, data: Bytes): unknown;
        error?(error: Error, socket: BunSocket<Data>): unknown;
        perMessageDeflate?:
          | boolean
          | { compress?: Compressor; decompress?: Compressor }
          | undefined;
      }
    | undefined;
}
