// Runs each stack in tables/ twice: with the rules and the client's request, and without reheader and
// with the request edited by hand. What the app saw and what the client got must be equal.
// The folder of a table names the runtimes that it runs on.
//
// A table exports `start`, which puts a stack on a framework, its `forms`, and its `stacks`:
//
//   setup(app, kit)  adds the library. `kit.see(value)` records what the app saw.
//   early(app, kit)  adds middleware in front of the rules, which then also runs for a rejection.
//   visit(ask, kit)  makes the client's calls. The default is one GET.
//   shows            texts that the record must hold, which prove that the library did its job.
//   random           patterns for what differs from run to run.
//   clocks           headers, besides `Date`, whose whole value does.
//   forms            the ways to add the rules, if not all of the table's apply.
//   notOn            runtimes on which the library does not work, with or without reheader.
//
// These pin a known difference, so that a test fails when it changes:
//
//   keeps            for a form, texts of the client's that `kit.seeOutside(value)` must record,
//                    where a library stands in front of the rules.
//   refusals         for a form, the statuses that the client gets in place of a rejection.
//   differs          on its `runtime` and in its `form`, the record has the first text of each of
//                    its `pairs` where the twin without reheader has the second.
//
// To run some tables, set TABLES to a pattern such as "bun: .*elysia".
import { readdirSync } from "node:fs";
import { afterAll, describe, expect, test } from "vitest";
import { RUNTIMES } from "../support/runtimes.js";
import { comparable, variesOn } from "./support/compare.js";
import { openTable } from "./support/table.js";

const FILES = readdirSync(new URL("tables", import.meta.url), { recursive: true });
const runsOn = (runtime, file) =>
  file.match(new RegExp(`(everywhere|${runtime.replace(/\d+/, "")}).*/`));

// Each table's process is also stopped when this one exits.
process.setMaxListeners(50);
const tables = [];
const closeAll = () => Promise.all(tables.map((table) => table.close()));
afterAll(closeAll);

for (const runtime of RUNTIMES) {
  const opening = FILES.filter((file) => runsOn(runtime, file))
    .map((file) => ({ name: `${runtime}: ${file}`, file }))
    .filter(({ name }) => name.match(process.env.TABLES ?? ""))
    .map(async ({ name, file }) => ({ name, ...(await openTable(runtime, file)) }));
  const results = await Promise.allSettled(opening);
  tables.push(...results.flatMap(({ value }) => value ?? []));
  const failure = results.find(({ status }) => status === "rejected");
  if (failure) await closeAll().then(() => Promise.reject(failure.reason));
}

/** Twins that fail in the same way are equal too, so the one without reheader must prove that it works. */
function expectWorking(record, { shows }) {
  const text = JSON.stringify(record).replaceAll(/\\+"/g, '"');
  expect(shows.length).toBeGreaterThan(0);
  for (const proof of shows) expect(text).toContain(proof);
  expect(text).toMatch(/\bann\b/);
  expect(record.replies.filter(({ status }) => status >= 500)).toEqual([]);
}

/** The record without a known difference, which must be there. */
function unpinned(record, { differs }, form) {
  if (differs?.form !== form) return record;
  let text = JSON.stringify(record);
  for (const [found, right] of differs.pairs) {
    expect(text).toContain(found);
    text = text.replaceAll(found, right);
  }
  return JSON.parse(text);
}

function expectTwins(actual, expected, stack, form) {
  expect(comparable(unpinned(actual, stack, form), stack)).toEqual(comparable(expected, stack));
  for (const text of stack.keeps[form] ?? []) {
    expect(JSON.stringify(actual.outside)).toContain(text);
    expect(JSON.stringify(expected.outside)).not.toContain(text);
  }
  for (const [at, reply] of expected.replies.entries()) {
    expect(variesOn(actual.replies[at])).toEqual(expect.arrayContaining(variesOn(reply)));
  }
}

const BARE = /^(vary|content-type|content-length|transfer-encoding|date|connection|keep-alive)$/;

function expectRejected({ seen, replies }, expected, { hasEarly, refusals }, form) {
  const statuses = refusals[form] ?? expected.replies.map(() => 400);
  expect(replies.map(({ status }) => status)).toEqual(statuses);
  expect(seen).toEqual([]);
  if (hasEarly || refusals[form]) return;
  // A library that ran would have left a header, such as a cookie or a count.
  const names = replies.flatMap(({ headers }) => Object.keys(headers));
  // Express names itself before its first middleware runs.
  const isExpress = (name) => form === "middleware" && name === "x-powered-by";
  expect(names.filter((name) => !BARE.test(name) && !isExpress(name))).toEqual([]);
}

for (const table of tables) {
  // Tables run side by side, but the process of each runs one twin at a time.
  describe(table.name, { concurrent: true }, () => {
    for (const stack of table.stacks) {
      let record;
      const byHand = () => (record ??= table.run({ name: stack.name }));

      describe(stack.name, { concurrent: false }, () => {
        test("works without reheader", async () => expectWorking(await byHand(), stack));

        for (const form of stack.forms) {
          test.each(table.modes)(`${form}, %s rules`, async (mode) => {
            const expected = await byHand();
            expectTwins(await table.run({ name: stack.name, form, mode }), expected, stack, form);
          });

          test.each(["sync", "async"])(`${form}, rejected by %s rules`, async (mode) => {
            const expected = await byHand();
            const job = { name: stack.name, form, mode, refused: expected.calls };
            expectRejected(await table.run(job), expected, stack, form);
          });
        }
      });
    }
  });
}
