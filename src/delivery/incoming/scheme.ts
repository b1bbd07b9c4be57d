// Frameworks take the scheme from `req.socket.encrypted`. The socket must stay the connection's own,
// since shutdown helpers key on it, and other requests share it, even at the same moment. So reading
// `req.socket` sets `encrypted` for the request that reads, and a microtask sets it back.

/** On a request, its scheme. On a socket, the scheme of the connection itself. */
const ENCRYPTED: unique symbol = /* @__PURE__ */ Symbol.for("reheader.encrypted");
const SOCKET: unique symbol = /* @__PURE__ */ Symbol.for("reheader.socket");

interface Socket {
  encrypted?: boolean | undefined;
  [ENCRYPTED]?: { readonly value: boolean | undefined };
}

interface WithSocket {
  socket?: Socket | undefined;
  [SOCKET]?: Socket | undefined;
  [ENCRYPTED]?: boolean;
}

function ownScheme(socket: Socket): boolean | undefined {
  socket[ENCRYPTED] ??= { value: socket.encrypted };
  return socket[ENCRYPTED].value;
}

function setEncrypted(socket: Socket, value: boolean | undefined): void {
  socket.encrypted = value;
  // AdonisJS asks whether it is there at all. HTTP/2's Proxy of a socket passes on no `delete`.
  if (value === undefined) delete (socket.valueOf() as Socket).encrypted;
}

const ACCESSOR: PropertyDescriptor & ThisType<WithSocket> = {
  configurable: true,
  get() {
    const socket = this[SOCKET];
    if (!socket || !!socket.encrypted === this[ENCRYPTED]) return socket;
    const own = ownScheme(socket);
    setEncrypted(socket, this[ENCRYPTED] || undefined);
    queueMicrotask(() => setEncrypted(socket, own));
    return socket;
  },
  set(socket) {
    this[SOCKET] = socket;
  },
};

/**
 * Gives a request a scheme of its own. With none named, it keeps the one that it has, whatever
 * other requests on the connection are given.
 */
export function setScheme(req: WithSocket, scheme?: string): void {
  const { socket } = req;
  if (!socket) return;
  if (req[ENCRYPTED] === undefined) {
    req[SOCKET] = socket;
    req[ENCRYPTED] = !!ownScheme(socket);
    Object.defineProperty(req, "socket", ACCESSOR);
    // Express 4 reads this older name, which does not follow `socket` on older versions of Bun.
    Object.defineProperty(req, "connection", ACCESSOR);
  }
  if (scheme) req[ENCRYPTED] = scheme === "https";
}
