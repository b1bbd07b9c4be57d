/**
 * The config for one Worker, whose fetch reaches local addresses alone. `objects` maps bindings to
 * Durable Object classes, and `services` to exported entrypoints. `date` is the compatibility date.
 * With `hasSql`, the objects keep SQLite files in the working folder.
 */
export function workerdConfig(port, options = {}) {
  const { objects = {}, services = {}, flags = [], date = "2026-04-01", hasSql = false } = options;
  const bindings = [
    `(name = "GREETING", text = "hello")`,
    ...Object.entries(objects).map(
      ([name, type]) => `(name = "${name}", durableObjectNamespace = "${type}")`,
    ),
    ...Object.entries(services).map(
      ([name, type]) => `(name = "${name}", service = (name = "main", entrypoint = "${type}"))`,
    ),
  ];
  const namespaces = Object.values(objects).map(
    (type) => `(className = "${type}", uniqueKey = "${type}", enableSql = ${hasSql})`,
  );
  const http = `cfBlobHeader = "x-test-cf", forwardedProtoHeader = "x-test-scheme"`;
  return `using Workerd = import "/workerd/workerd.capnp";
const config :Workerd.Config = (
  v8Flags = ["--expose-gc"],
  services = [
    (name = "main", worker = (
      modules = [(name = "app", esModule = embed "app.mjs")],
      compatibilityDate = "${date}",
      compatibilityFlags = ${JSON.stringify(flags)},
      bindings = [${bindings}],
      durableObjectNamespaces = [${namespaces}],
      durableObjectStorage = (${hasSql ? `localDisk = "disk"` : "inMemory = void"}))),
    (name = "disk", disk = (path = ".", writable = true)),
    (name = "internet", network = (allow = ["local"]))],
  sockets = [(name = "http", address = "127.0.0.1:${port}", http = (${http}), service = "main")]);`;
}
