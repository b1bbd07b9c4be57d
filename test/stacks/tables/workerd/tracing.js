// OpenTelemetry for Workers, in front of the rules and behind them. It wraps all it touches in a Proxy.
import { instrument, instrumentDO } from "@microlabs/otel-cf-workers";
import { trace } from "@opentelemetry/api";
import * as c from "../../support/calls.js";
import { greet } from "../../support/views.js";
import { toRoom } from "../../support/workers.js";

const config = { exporter: { url: `http://127.0.0.1:${PORT}/traces` }, service: { name: "shop" } };

/** This and the next give the Worker. `both(instrument, target)` adds the tracer and the rules. */
const worker = (both, fetch) => both(instrument, { fetch });

function durableObject(both, handler, { bind }) {
  class Room {
    fetch(request) {
      return handler(request);
    }
  }
  bind({ Room: both(instrumentDO, Room) });
  return toRoom;
}

export function start({ create, forms: [form] }, kit) {
  const both = (add, target) => kit.guard(add(kit.guard(target, "inside"), config), "outside");
  function handler(request) {
    const span = trace.getActiveSpan();
    kit.see(`in ${span.spanContext().traceId}`);
    (form === "inside" ? kit.seeOutside : kit.see)({ span: span.attributes["http.url"] });
    return greet(kit.see, request);
  }
  return kit.serve(create(both, handler, kit));
}

const visit = c.calls(["/?page=2", c.post(1, { traceparent: `00-${c.TRACE}-${c.PARENT}-01` })]);

const around = (create, ...texts) => ({
  create,
  visit,
  forms: ["inside"],
  shows: [`in ${c.TRACE}`],
  keeps: { inside: ["hunter2", ...texts] },
});

export const stacks = {
  "@microlabs/otel-cf-workers around the rules": around(worker),
  "the rules around @microlabs/otel-cf-workers": {
    create: worker,
    visit,
    forms: ["outside"],
    shows: [`in ${c.TRACE}`, '"span":"https://shop.example/'],
  },
  "instrumentDO around the rules, since the other order throws": around((both, handler, kit) => {
    try {
      kit.guard(instrumentDO(class {}, config), "inside");
    } catch (error) {
      kit.seeOutside(`${error}`);
    }
    return durableObject(both, handler, kit);
  }, "TypeError: 'get' on proxy: property 'prototype'"),
};
