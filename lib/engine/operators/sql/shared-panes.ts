import type { Bounds, Element } from "../../../plan/element.js";
import type { WindowNode } from "../../../plan/plan.js";
import type { Aggregation, Pane } from "../pane.js";
import type { StateStore } from "../state.js";

interface Held {
  /** By the start of the slice, and then by key. */
  readonly slices: Map<number, Map<unknown, Pane>>;
  /** The start of the latest window that has been cleaned up. */
  lastCleaned: number;
}

/**
 * Flink's PanedWindowProcessFunction, for GROUP BY HOP. Overlapping windows share their slices, and each slice lasts as
 * long as its last window. So a window that a straggler opens again after a restore has the rows of those that are left.
 */
export class SharedPanes {
  private readonly held: Held;

  static of({ isGroupWindow, window, processingTime }: WindowNode, aggregation: Aggregation, state: StateStore) {
    if (!isGroupWindow || window.kind !== "hop" || processingTime) return undefined;
    return new SharedPanes(window.slideMs, aggregation, state);
  }

  private constructor(
    private readonly slideMs: number,
    private readonly aggregation: Aggregation,
    state: StateStore,
  ) {
    this.held = state.value<Held>("shared panes", () => ({ slices: new Map(), lastCleaned: -Infinity }));
  }

  /** Its windows have taken this row. */
  add(sliceStart: number, key: unknown, element: Element): void {
    const { slices } = this.held;
    const panes = slices.get(sliceStart) ?? new Map<unknown, Pane>();
    slices.set(sliceStart, panes);
    const pane = panes.get(key) ?? this.aggregation.create();
    panes.set(key, pane);
    this.aggregation.add(pane, element);
  }

  /** Adds to a key's new pane what is left of the window's earlier life, if it had one. */
  fill(pane: Pane, key: unknown, { start, end }: Bounds): void {
    const { slices, lastCleaned } = this.held;
    if (start > lastCleaned) return;
    const within = [...slices.keys()].filter((sliceStart) => sliceStart >= start && sliceStart < end);
    for (const sliceStart of within.sort((a, b) => a - b)) {
      const left = slices.get(sliceStart)?.get(key);
      if (left) this.aggregation.merge(pane, left);
    }
  }

  cleanUp({ start }: Bounds): void {
    const { held } = this;
    held.lastCleaned = Math.max(held.lastCleaned, start);
    for (const sliceStart of held.slices.keys()) if (sliceStart < start + this.slideMs) held.slices.delete(sliceStart);
  }
}
