import type { Place } from "./sql-nodes.js";

/** MATCH_RECOGNIZE. Its input elements own their rows and have a key. */
export interface MatchNode<Input = unknown> {
  readonly kind: "match";
  readonly inputs: readonly [Input];
  readonly place?: Place;
  /** Set if it takes rows as they arrive, and so waits for no watermark. */
  readonly processingTime?: boolean;
}
