import { isBefore, NO_ROW, type RowId } from "./row-id.js";

/**
 * Matches by their first row, laid out as in Java's PriorityQueue. Flink does not order the matches that start on the
 * same row, so this layout is all that decides which of them is emitted. The engine's Heap allows no such ties.
 */
export class MatchQueue<Item extends { readonly start: RowId }> {
  private heap: Item[] = [];

  /** In the order that Java iterates over them. */
  get items(): readonly Item[] {
    return this.heap;
  }

  peek(): Item | undefined {
    return this.heap[0];
  }

  add(item: Item): void {
    const { heap } = this;
    let at = heap.length;
    while (at > 0) {
      const parent = (at - 1) >> 1;
      if (!isBefore(item.start, heap[parent].start)) break;
      heap[at] = heap[parent];
      at = parent;
    }
    heap[at] = item;
  }

  removeFirst(): void {
    const last = this.heap.pop();
    if (last && this.heap.length > 0) this.sink(last, 0);
  }

  /** Of the rows that its matches hold. */
  lowestNumber(): number {
    let lowest = Infinity;
    for (const { start } of this.heap) lowest = Math.min(lowest, start.number);
    return lowest;
  }

  removeStartingBefore(row: RowId): void {
    if (!isBefore(this.peek()?.start ?? NO_ROW, row)) return;
    this.heap = this.heap.filter(({ start }) => !isBefore(start, row));
    for (let at = (this.heap.length >> 1) - 1; at >= 0; at--) this.sink(this.heap[at], at);
  }

  private sink(item: Item, from: number): void {
    const { heap } = this;
    let at = from;
    for (let child = 2 * at + 1; child < heap.length; child = 2 * at + 1) {
      if (child + 1 < heap.length && isBefore(heap[child + 1].start, heap[child].start)) child++;
      if (!isBefore(heap[child].start, item.start)) break;
      heap[at] = heap[child];
      at = child;
    }
    heap[at] = item;
  }
}
