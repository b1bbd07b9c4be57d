// Matches names against a name, a glob or a RegExp.

/** A name, a glob where `*` is any run of characters, or a RegExp. */
export type Pattern = string | RegExp;

export type Matcher = (name: string) => boolean;

/** Letter case counts, so the caller first folds the pattern if it should not. */
export function matcher(pattern: Pattern): Matcher {
  // Unlike `test`, `search` keeps no state in a RegExp with the g or y flag.
  if (pattern instanceof RegExp) return (name) => name.search(pattern) >= 0;
  const [head = "", ...middle] = pattern.split("*");
  const tail = middle.pop();
  if (tail === undefined) return (name) => name === head;
  // Matched piece by piece: a RegExp with several wildcards can backtrack on a client's long name.
  return (name) => {
    if (!name.startsWith(head)) return false;
    let position = head.length;
    for (const piece of middle) {
      const found = name.indexOf(piece, position);
      if (found < 0) return false;
      position = found + piece.length;
    }
    return name.endsWith(tail) && name.length - tail.length >= position;
  };
}
