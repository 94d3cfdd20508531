import { KeyInterner } from "./operators/keys.js";
import type { WindowResult } from "./operators/operator.js";

/** A set of windows, each of one key. */
export class FiredWindows {
  private readonly keys = new KeyInterner();
  private readonly byBounds = new Map<string, Set<unknown>>();

  add({ key, start, end }: WindowResult): void {
    const bounds = `${start} ${end}`;
    const keys = this.byBounds.get(bounds) ?? new Set();
    this.byBounds.set(bounds, keys);
    keys.add(this.keys.intern(key));
  }

  has({ key, start, end }: WindowResult): boolean {
    if (this.byBounds.size === 0) return false;
    return this.byBounds.get(`${start} ${end}`)?.has(this.keys.intern(key)) ?? false;
  }
}
