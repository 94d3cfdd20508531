import type { Element } from "../../../plan/element.js";
import type { RetractingAggregator } from "../../../plan/sql-nodes.js";
import type { Expiry } from "../expiry.js";
import type { StateStore } from "../state.js";

type Seen = NonNullable<RetractingAggregator["seen"]>;

interface Entry {
  readonly accumulator: unknown;
  readonly key: unknown;
  readonly value: unknown;
}

/**
 * The TTL of the values that one DISTINCT aggregate has seen. They expire one by one while their group lives on, so a
 * value that comes back is counted again.
 */
export class SeenValues {
  private readonly byAccumulator: Map<unknown, Map<unknown, Entry>>;
  private readonly expiry: Expiry<Entry>;

  constructor(
    private readonly seen: Seen,
    state: StateStore,
    ttlMs: number,
  ) {
    this.byAccumulator = state.value("seen values", () => new Map<unknown, Map<unknown, Entry>>());
    this.expiry = state.expiry(ttlMs, (entry) => this.expire(entry));
  }

  /** The accumulator has taken this row. */
  note(accumulator: unknown, element: Element): void {
    const found = this.seen.of(element);
    if (!found) return;
    const entries = this.byAccumulator.get(accumulator) ?? new Map<unknown, Entry>();
    this.byAccumulator.set(accumulator, entries);
    const known = entries.get(found.key);
    const entry = known ?? { accumulator, ...found };
    entries.set(found.key, entry);
    if (!known || this.seen.isCounted) this.expiry.refresh(entry);
  }

  private expire({ accumulator, key, value }: Entry): void {
    this.seen.forget(accumulator, value);
    const entries = this.byAccumulator.get(accumulator);
    entries?.delete(key);
    if (entries?.size === 0) this.byAccumulator.delete(accumulator);
  }
}
