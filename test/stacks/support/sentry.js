// What the tables for Sentry share. Its events go to a transport that only records them.
import * as c from "./calls.js";
import { greet } from "./views.js";

let record;

/** The options, given the SDK's module. The DSN names a port that nothing is ever sent to. */
export const optionsFor = (Sentry) => ({
  dsn: "http://key@127.0.0.1:1/1",
  sendDefaultPii: true,
  tracesSampleRate: 1,
  // Each twin reports the same message.
  integrations: (all) => all.filter(({ name }) => name !== "Dedupe"),
  transport: (options) => Sentry.createTransport(options, async () => ({ statusCode: 200 })),
  beforeSend({ message, request: { url, headers, cookies } = {}, contexts }) {
    record?.({ url, headers, cookies }, { message, trace: contexts.trace.trace_id });
    return null;
  },
});

/** A handler that reports to Sentry. `isInside` says that Sentry must have read the rules' result. */
export const reporter =
  (Sentry, { see, seeOutside }, isInside) =>
  async (request) => {
    const response = await greet(see, request);
    const reported = new Promise((resolve) => {
      record = (copy, event) => resolve([(isInside ? see : seeOutside)(copy), see(event)]);
    });
    Sentry.captureMessage(`from ${request.headers.get("x-login")}`);
    await reported;
    return response;
  };

export const REPORT = {
  visit: c.calls(["/?page=2", c.post(1, { "sentry-trace": `${c.TRACE}-${c.PARENT}-1` })]),
  shows: [`{"message":"from ann","trace":"${c.TRACE}"}`, "hello ann"],
};

/** In front of the rules, Sentry's own copy of the request is the client's. */
export const aroundIn = (...forms) => ({
  ...REPORT,
  forms,
  keeps: Object.fromEntries(forms.map((form) => [form, ['"x-login":"admin"', "inner.example"]])),
});
