// What the generic adapter does with state that a framework took from the client's request.
import * as R from "reheader";
import { get, same } from "./kit.js";

const URL_ = "https://api.example/?gsid=g&x=1";
const init = () => ({ method: "POST", headers: { cookie: "sid=s; a=1" }, body: "hello" });
const rules = [R.removeQuery("gsid"), R.set("cookie", "a=2")];
const through = R.reheader(rules, (request) => request);
const STATE = Symbol("state");

const viewOf = (request) => [new URL(request.url).search, request.headers.get("cookie")];

const SUBCLASSES = {
  "under a symbol": class extends Request {
    [STATE] = { url: new URL(super.url), cookies: new Map([["all", this.headers.get("cookie")]]) };
    get url() {
      return this[STATE].url.href;
    }
    get view() {
      return [this[STATE].url.search, this[STATE].cookies.get("all")];
    }
  },
  "in a field": class extends Request {
    view = viewOf(this);
  },
  "in a private field": class extends Request {
    #view = viewOf(this);
    get view() {
      return this.#view;
    }
  },
  "on first use": class extends Request {
    get view() {
      this.cached ??= viewOf(this);
      return this.cached;
    }
  },
  "in a closure": class extends Request {
    read = () => viewOf(this);
    get view() {
      return this.read();
    }
  },
};

export default {
  ...Object.fromEntries(
    Object.entries(SUBCLASSES).map(([where, Subclass]) => [
      `what a subclass has cached ${where} shows the result`,
      async () => {
        const input = new Subclass(URL_, init());
        same(input.view, ["?gsid=g&x=1", "sid=s; a=1"]);
        const output = through(through(input));
        same([output.view, viewOf(output)], Array(2).fill(["?x=1", "a=2"]));
        same([output instanceof Subclass, R.originalRequest(output) === input], [true, true]);
        same(await output.text(), "hello");
      },
    ]),
  ),
  "state that does not come from the URL or headers is kept"() {
    class Rich extends Request {
      locals = {};
      constructor(input, options, user) {
        super(input, options);
        this.user = user;
      }
    }
    const input = new Rich(URL_, init(), "ann");
    input.locals.role = "admin";
    const { user, locals } = through(input);
    same([user, locals === input.locals], ["ann", true]);
  },
  "a subclass that cannot be built from a Request keeps its members, but not its URL"() {
    class Odd extends Request {
      constructor({ event }) {
        super(event.url, init());
        this.event = event;
      }
      get url() {
        return this.event.url;
      }
    }
    const output = through(new Odd({ event: { url: URL_, id: 7 } }));
    same([output instanceof Odd, output.event.id, viewOf(output)], [true, 7, ["?x=1", "a=2"]]);
  },
  "registered symbols are kept, and parsed parts are brought up to date"() {
    const input = get(init().headers, "/?gsid=g&x=1");
    const upstream = new URL("https://other.example/?gsid=1");
    Object.assign(input, {
      [Symbol.for("astro.cookies")]: "kept",
      parsed: new URL(input.url),
      search: new URL(input.url).searchParams,
      fields: input.headers,
      query: { gsid: "g", x: "1" },
      cookies: { sid: "s", a: "1" },
      upstream,
    });
    const output = through(input);
    same([output[Symbol.for("astro.cookies")], output.upstream === upstream], ["kept", true]);
    same(
      [output.parsed.search, `${output.search}`, output.fields.get("cookie")],
      ["?x=1", "x=1", "a=2"],
    );
    same([output.query, output.cookies, input.query.gsid], [{ x: "1" }, { a: "2" }, "g"]);
  },
  "a subclass with a constructor of its own gets its parent's state anew"() {
    const Parent = SUBCLASSES["under a symbol"];
    class Hint extends Parent {
      constructor({ url, page }) {
        super(url, init());
        this.page = page;
      }
    }
    const output = through(new Hint({ url: URL_, page: "/a" }));
    same([output instanceof Hint, output.page, output.view], [true, "/a", ["?x=1", "a=2"]]);
  },
};
