import { formatCount } from "../../text/words.js";
import type { Loss } from "../formats/format.js";

type Kind = Loss | "keyless";

const TOLD: Record<Kind, (count: number) => string> = {
  record: (count) => `'ignore-parse-errors' skipped ${formatCount(count, "record")}`,
  field: (count) => `'ignore-parse-errors' made NULL of ${formatCount(count, "value")}`,
  keyless: (count) => `${formatCount(count, "record")} gave no row for want of a key`,
  digits: (count) =>
    `${formatCount(count, "BIGINT")} past 2^53 lost digits that Flink would keep, so two ids may seem equal. ` +
    "Declaring the column STRING keeps them",
};

/** Counts what decoding lost without failing, and keeps the first case of each kind. */
export class Losses {
  private readonly seen = new Map<Kind, { count: number; first: string }>();

  /** `place` says where the record being decoded is. */
  constructor(private readonly place: () => string) {}

  readonly lose = (kind: Kind, detail: string): void => {
    const seen = this.seen.get(kind);
    if (seen) seen.count++;
    else this.seen.set(kind, { count: 1, first: `${this.place()}: ${detail}` });
  };

  notes(): string[] {
    return Array.from(this.seen, ([kind, { count, first }]) => `${TOLD[kind](count)}. The first is at ${first}`);
  }
}
