import type { Row } from "./element.js";
import type { Clocks, Identity, Keyed } from "./sql-nodes.js";

interface JoinNode<Input> extends Keyed<Input> {
  /** By side: whether a row with no partner is emitted. */
  readonly outer: readonly [boolean, boolean];
  /** Tests the two rows, merged. The sides share no column but the key. */
  readonly condition: (clocks: Clocks) => (pair: Row) => boolean;
}

/** Pairs rows where `lowerMs <= left - right <= upperMs`. */
export interface TimeJoinNode<Input = unknown> extends JoinNode<Input> {
  readonly kind: "time-join";
  readonly lowerMs: number;
  readonly upperMs: number;
  /** How much later than it could be a cache is cleaned, which is also when outer rows are padded. */
  readonly cleanUpDelayMs?: number;
}

export interface RegularJoinNode<Input = unknown> extends JoinNode<Input> {
  readonly kind: "join";
  readonly identities: readonly [Identity, Identity];
  /** By side, if it has a primary key. A row then replaces the one that is held under its key. */
  readonly primaryKeys?: readonly [Identity | undefined, Identity | undefined];
  /** Set for a semi or an anti join, which emits these rows of its left side and nothing of its right. */
  readonly keeps?: "matched" | "unmatched";
  /** By side: how long a row is kept after it was last written. Zero is for ever. */
  readonly ttlsMs?: readonly [number, number];
}
