// Looks for many texts at once (Aho and Corasick's method). A client chooses both how many
// secrets there are and how many values, so trying each on each would take quadratic time.

interface State {
  readonly next: Map<string, State>;
  /** The state of the longest proper suffix that also starts a text. */
  fallback?: State;
  /** Whether a text ends here. */
  found: boolean;
}

/** A function that tells whether a value contains any of the texts. */
export function searcher(texts: Iterable<string>): (value: string) => boolean {
  const root: State = { next: new Map(), found: false };
  for (const text of texts) {
    let state = root;
    for (const character of text) {
      const next = state.next.get(character) ?? { next: new Map(), found: false };
      state.next.set(character, next);
      state = next;
    }
    state.found = true;
  }

  function advance(from: State | undefined, character: string): State {
    let state = from;
    while (state && !state.next.has(character)) state = state.fallback;
    return state?.next.get(character) ?? root;
  }

  // Breadth first, since a state's fallback is always nearer to the root.
  const queue = [root];
  for (const state of queue) {
    for (const [character, next] of state.next) {
      next.fallback = advance(state.fallback, character);
      next.found ||= next.fallback.found;
      queue.push(next);
    }
  }

  return (value) => {
    let state = root;
    for (const character of value) {
      state = advance(state, character);
      if (state.found) return true;
    }
    return false;
  };
}
