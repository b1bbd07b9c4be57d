// The address and `Forwarded` parsers, on random input, through clientAddress and publicUrl.
import { assert } from "chai";
import fc from "fast-check";
import ipaddr from "ipaddr.js";
import * as R from "reheader";
import { get, same } from "./kit.js";
import { client } from "./proxy.js";

const holds = (...args) =>
  fc.assert(fc.property(...args), { seed: 7239, numRuns: globalThis.ROUNDS ?? 1000 });
const textOf = (...units) =>
  fc.string({ unit: fc.constantFrom(...units), maxLength: 16, size: "max" });

/** Addresses with many zeros, so that they have runs to shorten. */
const sparse = fc.array(fc.constantFrom(0, 0, 1, 0xffff, 0xabc), { minLength: 8, maxLength: 8 });
const address = fc.oneof(
  fc.ipV4(),
  fc.ipV6(),
  sparse.map((groups) => new ipaddr.IPv6(groups).toNormalizedString()),
);
const garbage = textOf(...'":;,=\\ []', "for=", "host=", "proto=", "10.0.0.9", "https", "a");

/** ipaddr.js reads `::1.2.3.4` as the `::ffff:` form, against RFC 4291, so its groups are spelled out. */
function reference(text) {
  const [, head, dotted] = /^(.*:)([\d.]+\.\d+)$/.exec(text) ?? [];
  const tail = dotted && ipaddr.parse(dotted).toIPv4MappedAddress().parts.slice(6);
  return ipaddr.process(tail ? head + tail.map((group) => group.toString(16)).join(":") : text);
}
const plain = (text) => {
  const parsed = reference(text);
  return parsed.kind() === "ipv6" ? parsed.toRFC5952String() : parsed.toString();
};
const read = (text) => client({ one: text }, { trust: 1, header: "one" }, null);

export default {
  "an address is written as ipaddr.js writes it"() {
    holds(address, (text) => {
      const withPort = text.includes(":") ? `[${text.toUpperCase()}]:80` : `${text}:80`;
      same([read(text), read(withPort)], [plain(text), plain(text)]);
    });
  },
  "text is an address only if ipaddr.js agrees"() {
    const nearly = fc
      .tuple(
        address,
        fc.nat(39),
        fc.nat(3),
        fc.constantFrom("", ":", "::", ".", "0", "f", "g", "256", "1:"),
      )
      .map(([text, at, cut, put]) => text.slice(0, at) + put + text.slice(at + cut));
    holds(fc.oneof(nearly, textOf(":", "::", "1", "ff", ".", "0", "1.2.3.4")), (text) => {
      fc.pre(!/^[\d.]+:\d+$/.test(text));
      const ours = read(text);
      if (ours !== null) return same(ours, plain(text));
      // ipaddr.js also takes octal parts, long groups and "::" for no group, which we refuse.
      const isLax =
        /\.|\w{5}/.test(text) || (text.includes("::") && text.match(/\w+/g)?.length > 7);
      if (!isLax) assert.isFalse(ipaddr.IPv6.isValid(text), text);
      assert.isFalse(ipaddr.IPv4.isValidFourPartDecimal(text), text);
    });
  },
  "a range holds the addresses that ipaddr.js finds in it"() {
    holds(address, fc.nat(128), fc.nat(127), (text, length, flip) => {
      const start = reference(text);
      const bytes = start.toByteArray();
      const bits = length % (bytes.length * 8 + 1);
      bytes[(flip >> 3) % bytes.length] ^= 128 >> (flip % 8);
      const peer = ipaddr.fromByteArray(bytes);
      const sent = { "x-forwarded-for": "unknown" };
      same(
        client(sent, { trust: [`${start}/${bits}`] }, `${peer}`) === null,
        peer.match(start, bits),
      );
    });
  },
  "nothing that the client writes changes what our proxies add"() {
    holds(garbage, garbage, (claim, note) => {
      const quoted = note.replace(/["\\]/g, "\\$&");
      const forwarded = `${claim}, for=203.0.113.5;note="${quoted}";host=shop.example, for="10.0.0.2:80"`;
      const sent = { forwarded, "x-forwarded-for": `${claim}, 203.0.113.5, 10.0.0.2` };
      for (const trust of [["10.0.0.0/8"], 2]) {
        for (const header of ["forwarded", undefined])
          same(client(sent, { trust, header }), "203.0.113.5");
        const rules = [R.publicUrl({ trust, header: "forwarded" })];
        same(
          R.rewrite(get(sent), rules, { remoteAddress: "10.0.0.1" }).url,
          "https://shop.example/",
        );
      }
    });
  },
  "no forwarding header throws anything undocumented"() {
    holds(garbage, fc.constantFrom("forwarded", undefined), fc.nat(3), (text, header, trust) => {
      const names = ["forwarded", "x-forwarded-for", "x-forwarded-host", "x-forwarded-proto"];
      for (const name of names) {
        const proxy = { trust, header };
        try {
          R.rewrite(get({ [name]: text }), [
            R.set("ip", R.clientAddress(proxy)),
            R.forwarded(proxy),
            R.publicUrl(proxy),
          ]);
        } catch (error) {
          same([error.code, error.names], ["invalid", [name]]);
        }
      }
    });
  },
};
