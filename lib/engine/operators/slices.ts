import type { AlignedWindows } from "../../plan/plan.js";
import { assign } from "./assigners.js";

/** The windows that every timestamp in a range belongs to, apart from those that were cleaned up. */
export interface Slice<Window> {
  readonly from: number;
  readonly until: number;
  readonly windows: readonly Window[];
}

export const NO_SLICE: Slice<never> = { from: 0, until: 0, windows: [] };

/** Remembers which windows a timestamp is in. It is only a cache, and no state. */
export class Slices<Window> {
  private readonly byStart = new Map<number, Slice<Window>>();
  // Out-of-order records mostly alternate between two neighbouring slices.
  private recent: Slice<Window> = NO_SLICE;
  private previous: Slice<Window> = NO_SLICE;

  /** `open` gives a window's state, unless it has been cleaned up. */
  constructor(
    private readonly spec: AlignedWindows,
    private readonly open: (start: number, end: number) => Window | undefined,
  ) {}

  of(timestamp: number): Slice<Window> {
    const { recent, previous } = this;
    if (timestamp >= recent.from && timestamp < recent.until) return recent;
    if (timestamp >= previous.from && timestamp < previous.until) return previous;
    this.previous = recent;
    this.recent = this.find(timestamp);
    return this.recent;
  }

  clear(): void {
    this.byStart.clear();
    this.recent = NO_SLICE;
    this.previous = NO_SLICE;
  }

  private find(timestamp: number): Slice<Window> {
    const { from, until, windows } = assign(this.spec, timestamp);
    let slice = this.byStart.get(from);
    if (!slice) {
      slice = { from, until, windows: windows.flatMap(({ start, end }) => this.open(start, end) ?? []) };
      this.byStart.set(from, slice);
    }
    return slice;
  }
}
