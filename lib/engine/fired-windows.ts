import { KeyInterner } from "./operators/keys.js";
import type { WindowResult } from "./operators/operator.js";

/** The windows that have fired, each of one key, with the count that each last gave. */
export class FiredWindows {
  private readonly keys = new KeyInterner();
  private readonly byBounds = new Map<string, Map<unknown, number>>();

  add({ key, start, end, count }: WindowResult): void {
    const bounds = `${start} ${end}`;
    const counts = this.byBounds.get(bounds) ?? new Map<unknown, number>();
    this.byBounds.set(bounds, counts);
    counts.set(this.keys.intern(key), count);
  }

  countOf({ key, start, end }: WindowResult): number | undefined {
    if (this.byBounds.size === 0) return undefined;
    return this.byBounds.get(`${start} ${end}`)?.get(this.keys.intern(key));
  }
}
