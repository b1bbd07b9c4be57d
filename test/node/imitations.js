// What must hold in every runtime that has `node:http`, though some only imitate it.
import assert from "node:assert/strict";
import { createServer } from "node:http";
import { getRequestListener } from "@hono/node-server";
import express from "express";
import express4 from "express4";
import { alias, publicUrl } from "reheader";
import { reheader } from "reheader/node";
import { FORGED, inBothModes, listen, send } from "./kit.js";

const FORMS = [
  (rules, listener) => reheader(rules, createServer(listener)),
  (rules, listener) => createServer(reheader(rules, listener)),
];

/** Deno before 2.9 adds a name of its own. */
const varyOf = ({ headers }) => headers.vary.replace(/^Accept-Encoding(, )?/, "");
/** It also sends a head without calling `writeHead`, as docs/older-versions.md says. */
const SKIPS_WRITE_HEAD = /^2\.[25]\./.test(globalThis.Deno?.version.deno);

export const cases = inBothModes({
  async "no view of the headers keeps a forged value"(rules) {
    const report = (req, res) => res.end(JSON.stringify([req.headers, [...req.rawHeaders]]));
    for (const form of FORMS) {
      const port = await listen(form(rules, report));
      const { text } = await send(port, { ...FORGED, x_login: "admin" });
      assert.doesNotMatch(text, /admin/);
      for (const view of JSON.parse(text)) assert.match(JSON.stringify(view), /"x-login"."ann"/i);
      assert.equal((await send(port, { "X-Login": "admin" })).status, 400);
    }
  },
  async "@hono/node-server reads the result and the body"(rules) {
    const answer = async (request) =>
      new Response(`${request.headers.get("x-login")} ${await request.text()}`);
    const listener = getRequestListener(answer, { overrideGlobalObjects: false });
    for (const form of FORMS) {
      const reply = await send(await listen(form(rules, listener)), FORGED, {
        method: "POST",
        body: "a",
      });
      assert.equal(reply.text, "ann a");
    }
  },
  async "Express has the public scheme, and its Vary is widened"(rules) {
    const all = [rules, publicUrl({ trust: ["loopback"] }), alias("x-tenant", "x-org")];
    for (const make of [express, express4]) {
      const app = make().use((req, res) => res.vary("x-tenant").end(req.protocol));
      const port = await listen(reheader(all, createServer(app)));
      const reply = await send(port, { ...FORGED, "x-forwarded-proto": "https" });
      assert.deepEqual([reply.text, (await send(port, FORGED)).text], ["https", "http"]);
      assert.equal(varyOf(reply), "x-tenant, x-org, x-forwarded-host, x-forwarded-proto");
    }
  },
  async "a response that sets no Vary gets that of publicUrl, if writeHead is called"(rules) {
    const server = createServer((_req, res) => res.end("a"));
    const port = await listen(reheader([rules, publicUrl({ trust: ["loopback"] })], server));
    const expected = SKIPS_WRITE_HEAD ? "" : "x-forwarded-host, x-forwarded-proto";
    assert.equal(varyOf(await send(port, FORGED)), expected);
  },
});
