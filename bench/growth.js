// How the time of each parser grows when a hostile input gets ten times as long.
import {
  clientAddress,
  explain,
  forwarded,
  fromCookie,
  publicUrl,
  remove,
  removeCookie,
  rewrite,
  set,
} from "reheader";
import { median, table } from "./report.js";

const proxy = (header) => {
  const options = { trust: ["10.0.0.0/8"], header };
  return [set("ip", clientAddress(options)), forwarded(options), publicUrl(options)];
};
const numbered = (count, text) => Array.from({ length: count }, (_, index) => text(index));
const repeated = (name, unit, rules) => [
  `\`${name}\` of \`${unit}\``,
  (count) => ({ [name]: unit.repeat(count) }),
  rules,
];

const INPUTS = [
  ...["10.0.0.1,", "1:", "[", "1."].map((unit) => repeated("x-forwarded-for", unit, proxy())),
  ...["for=10.0.0.1,", '"', 'a="\\";', "a"].map((unit) =>
    repeated("forwarded", unit, proxy("forwarded")),
  ),
  repeated("x-forwarded-host", "a.", proxy()),
  repeated("cookie", "a=%;", [set("sid", fromCookie("sid")), removeCookie("a")]),
  [
    "`explain` of many cookies and headers",
    (count) => ({
      cookie: numbered(count, (index) => `c=secret${index}%`).join("; "),
      ...Object.fromEntries(numbered(count, (index) => [`x-${index}`, `secreT${index}`])),
    }),
    [remove("x-*")],
    async (...args) => String(await explain(...args)),
  ],
];

async function milliseconds(headers, rules, apply) {
  const request = new Request("https://api.example/", { headers });
  const times = [];
  for (let round = 0; round < 21; round++) {
    const start = performance.now();
    try {
      await apply(request, rules, { remoteAddress: "10.0.0.1" });
    } catch (error) {
      if (error.name !== "HeaderError") throw error;
    }
    times.push(performance.now() - start);
  }
  return median(times);
}

export async function growth() {
  const row = table(
    "Milliseconds in this Node process",
    "Input",
    "300 units",
    "3,000 units",
    "Ratio",
  );
  for (const [label, make, rules, apply = rewrite] of INPUTS) {
    const long = await milliseconds(make(3000), rules, apply);
    const short = await milliseconds(make(300), rules, apply);
    row(label, short.toFixed(2), long.toFixed(2), (long / short).toFixed(1));
  }
}
