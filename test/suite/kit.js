// What the behaviour suite needs. It runs inside every runtime, so it uses no Node APIs.
import { assert } from "chai";
import { HeaderError, rewrite } from "reheader";

export const same = assert.deepStrictEqual;

export const get = (headers, path = "/") => new Request(`https://api.example${path}`, { headers });

export const post = (headers, body, path = "/") =>
  new Request(`https://api.example${path}`, { method: "POST", headers, body, duplex: "half" });

export const headersOf = (message) => Object.fromEntries(message.headers);

/** The headers that the rules leave. */
export const result = (headers, rules, path, options) =>
  headersOf(rewrite(get(headers, path), rules, options));

export async function thrown(action) {
  try {
    await action();
  } catch (error) {
    return error;
  }
  assert.fail("nothing was thrown");
}

/** The code and names of the HeaderError that the rules throw. */
export async function rejection(headers, rules, path) {
  const error = await thrown(() => rewrite(get(headers, path), rules));
  assert.instanceOf(error, HeaderError);
  return [error.code, ...error.names];
}

/** A stream of three chunks that counts how often it was pulled. */
export function countingStream() {
  const state = { pulls: 0 };
  state.stream = new ReadableStream(
    {
      pull(controller) {
        controller.enqueue(new TextEncoder().encode(String(++state.pulls)));
        if (state.pulls === 3) controller.close();
      },
    },
    { highWaterMark: 0 },
  );
  return state;
}
