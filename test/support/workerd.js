/**
 * The config for one Worker, without `nodejs_compat`. Its fetch reaches local addresses alone.
 * `objects` maps bindings to Durable Object classes, and `services` to exported entrypoints.
 * `date` is the compatibility date.
 */
export function workerdConfig(port, options = {}) {
  const { objects = {}, services = {}, flags = [], date = "2026-04-01" } = options;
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
    (type) => `(className = "${type}", uniqueKey = "${type}")`,
  );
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
      durableObjectStorage = (inMemory = void))),
    (name = "internet", network = (allow = ["local"]))],
  sockets = [(name = "http", address = "127.0.0.1:${port}", http = (cfBlobHeader = "x-test-cf"), service = "main")]);`;
}
