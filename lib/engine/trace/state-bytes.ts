import { RowElement } from "../../plan/element.js";
import type { State, StateStore } from "../operators/state.js";

const SAMPLED_ENTRIES = 32;
/** What a state backend stores beside each value: a key group, a key and a time or a window. */
const ENTRY_BYTES = 24;
const NUMBER_BYTES = 8;
const LENGTH_BYTES = 4;
/** A user's state may contain itself. */
const MAX_DEPTH = 6;
const MAX_ITEMS = 16;

/** Estimates the serialised size of an operator's state at its peak, from a few entries each time it has doubled. */
export class StateBytes {
  private measuredAtSize = 0;
  private bytesPerEntry = 0;

  constructor(public store: StateStore) {}

  update(): void {
    if (this.store.size <= 2 * this.measuredAtSize) return;
    this.measuredAtSize = this.store.size;
    this.bytesPerEntry = this.currentBytes() / this.store.size;
  }

  /** Entries may have grown since they were measured, so the peak may be now. */
  atPeak(): number {
    const now = this.currentBytes();
    const bytesPerEntry = this.bytesPerEntry || now / this.store.size || ENTRY_BYTES;
    return Math.round(Math.max(now, bytesPerEntry * this.store.peak));
  }

  private currentBytes(): number {
    return this.store.declared.reduce((sum, state) => sum + bytesOfState(state), 0);
  }
}

function bytesOfState(state: State<unknown>): number {
  if (state.size === 0) return 0;
  return state.size * (ENTRY_BYTES + meanBytes(state.entries(), SAMPLED_ENTRIES, 0));
}

/** Of the first few values. */
function meanBytes(values: Iterable<unknown>, most: number, depth: number): number {
  let bytes = 0;
  let count = 0;
  for (const value of values) {
    bytes += bytesOf(value, depth);
    count++;
    if (count === most) break;
  }
  return count === 0 ? 0 : bytes / count;
}

function bytesOf(value: unknown, depth: number): number {
  if (value == null || typeof value === "boolean") return 1;
  if (typeof value === "string") return LENGTH_BYTES + value.length;
  if (typeof value !== "object" || value instanceof Date || depth === MAX_DEPTH) return NUMBER_BYTES;
  if (value instanceof RowElement) return bytesOf(value.row(), depth);
  if (ArrayBuffer.isView(value)) return LENGTH_BYTES + value.byteLength;
  const most = Math.max(1, MAX_ITEMS >> depth);
  if (Array.isArray(value)) return LENGTH_BYTES + value.length * meanBytes(value, most, depth + 1);
  if (value instanceof Map || value instanceof Set)
    return LENGTH_BYTES + value.size * meanBytes(value, most, depth + 1);
  return Object.values(value).reduce((sum: number, field) => sum + bytesOf(field, depth + 1), 0);
}
