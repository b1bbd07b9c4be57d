/** The commit of each release. */
export const RELEASES = {
  "0.1.0": "063ef0a",
  "0.2.0": "80fc786",
  "0.3.0": "3d100c1",
};

/**
 * The released tests that pin a result which has been corrected since. They are left out, and any
 * other test must pass. `test` is the end of the name that vitest prints, so it covers each runtime
 * unless it starts with one.
 */
export const CORRECTED = [
  {
    releases: Object.keys(RELEASES),
    test: "the public declarations match the snapshot",
    reason: "The declarations grow. The type tests show that old programs still compile.",
  },
  {
    releases: ["0.1.0"],
    test: "checks > a caller's mistake is a TypeError when the rule is built",
    reason: 'It expects keepOnly(["a"]) to throw. A list of patterns is valid since 0.2.0.',
  },
  {
    releases: ["0.1.0"],
    test: "trust > stripHopByHop spares what an earlier rule wrote",
    reason: "It expects a te from an earlier rewrite to be stripped. It is spared since 0.2.0.",
  },
];
