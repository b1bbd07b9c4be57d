import type { HeaderError } from "../core/errors.js";

/** One change to one header. `null` means that the header is not there. */
export interface ExplainStep {
  rule: string;
  header: string;
  before: string | null;
  after: string | null;
}

/** What `explain` found. Printed, it reads as a table. */
export interface Explanation {
  steps: ExplainStep[];
  /** Set if the rules changed the URL. `rule` names each one that did. */
  url?: { rule: string; before: string; after: string };
  /** The rejection that stopped the rules, if there was one. */
  error?: HeaderError;
}
