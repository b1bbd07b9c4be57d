// Node's shapes, described here so that the package needs no vendor types.

/** The part of an `IncomingMessage` or `Http2ServerRequest` that the adapter uses. */
export interface NodeRequest {
  headers: Record<string, string | string[] | undefined>;
  rawHeaders: string[];
  method?: string | undefined;
  url?: string | undefined;
  socket: { remoteAddress?: string | undefined };
}

/** The part of a `ServerResponse` or `Http2ServerResponse` that the adapter uses. */
export interface NodeResponse {
  statusCode: number;
  readonly headersSent: boolean;
  getHeader(name: string): number | string | string[] | undefined;
  setHeader(name: string, value: number | string | readonly string[]): unknown;
  end(chunk: Uint8Array): unknown;
}

/** The part of the socket of an `upgrade` event that the adapter uses. */
export interface NodeSocket {
  end(chunk: Uint8Array, callback: () => void): unknown;
  destroy(): unknown;
  on(event: "error", listener: () => void): unknown;
}

/** `input.context` on Node. On an upgrade there is no `res`. */
export interface NodeContext<Req = NodeRequest, Res = NodeResponse> {
  req: Req;
  res: Res;
}
