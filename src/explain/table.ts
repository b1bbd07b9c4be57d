import type { Explanation } from "./types.js";

/** A longer cell sticks out of its column, and does not widen every other row. */
const WIDEST = 80;

export function table({ steps, url, error }: Explanation): string {
  // Quoted, so that a blank value shows and a client's control characters do not reach a terminal.
  const show = (value: string | null): string => (value === null ? "-" : JSON.stringify(value));
  const rows = [
    ["rule", "header", "before", "after"],
    ...steps.map(({ rule, header, before, after }) => [rule, header, show(before), show(after)]),
    ...(url ? [[url.rule, "(URL)", show(url.before), show(url.after)]] : []),
  ];
  const width = (column: number): number =>
    rows.reduce((widest, row) => {
      const length = row[column]?.length ?? 0;
      return length > widest && length <= WIDEST ? length : widest;
    }, 0);
  const widths = [width(0), width(1), width(2)];
  const lines = rows.map((row) => row.map((cell, at) => cell.padEnd(widths[at] ?? 0)).join("  "));
  if (error) lines.push(`${error.status} ${error.code}: ${error.message}`);
  return lines.join("\n");
}
