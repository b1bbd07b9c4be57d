// OpenTelemetry patches the prototype's `emit`, which a guarded server shadows.
import { createRequire } from "node:module";
import { httpInstrumentationMiddleware } from "@hono/otel";
import { trace } from "@opentelemetry/api";
import { HttpInstrumentation } from "@opentelemetry/instrumentation-http";
import { NodeTracerProvider } from "@opentelemetry/sdk-trace-node";
import * as c from "../../support/calls.js";
import { start as startHono } from "../../support/hono.js";

export const forms = ["server"];

let report;
const done = async () => {};
// Spans go nowhere but into the record.
const recorder = {
  onStart() {},
  onEnd({ name, attributes, parentSpanContext }) {
    const { "network.peer.port": _port, "net.peer.port": _from, ...rest } = attributes;
    report({ span: name, parent: parentSpanContext?.spanId, attributes: rest });
  },
  forceFlush: done,
  shutdown: done,
};
new NodeTracerProvider({ spanProcessors: [recorder] }).register();

const instrumentation = new HttpInstrumentation({
  disableOutgoingRequestInstrumentation: true,
  headersToSpanAttributes: { server: { requestHeaders: ["x-login", "cookie", "x-debug"] } },
});
// It patches the module when that is required.
const http = createRequire(import.meta.url)("node:http");
instrumentation.disable();

export function start(stack, kit) {
  report = kit.see;
  return stack.start(kit);
}

const activeTrace = () => `in ${trace.getActiveSpan()?.spanContext().traceId}`;
const TRACED = {
  visit: c.calls(["/?page=2", { headers: { traceparent: `00-${c.TRACE}-${c.PARENT}-01` } }]),
  shows: [`in ${c.TRACE}`, `"parent":"${c.PARENT}"`, "http.request.header.x"],
};

export const stacks = {
  "@opentelemetry/instrumentation-http, started after the rules": {
    ...TRACED,
    start(kit) {
      const server = kit.guard(http.createServer((_req, res) => res.end(activeTrace())));
      instrumentation.enable();
      kit.after(() => instrumentation.disable());
      return server;
    },
  },
  "@hono/otel": {
    ...TRACED,
    start(kit) {
      const tracing = httpInstrumentationMiddleware({ captureRequestHeaders: ["x-login"] });
      const setup = (app) => app.use(tracing).get("/", (ctx) => ctx.text(activeTrace()));
      return startHono({ setup }, kit);
    },
    forms: ["reheader/hono", "server"],
  },
};
