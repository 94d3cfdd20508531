import type { TimerQueue, TimerService } from "./timers.js";

export interface ClockContext {
  readonly nowMs: number;
  readonly timers: TimerService;
}

export interface Lease<Item> {
  readonly item: Item;
  endsAt: number;
}

/** Removes pieces of state that have not been written for some processing time. Reading one does not keep it. */
export class Expiry<Item> {
  private readonly timers?: TimerQueue<Lease<Item>>;

  /** An item lives for `minMs` after a write, and at most for `maxMs`. With a `minMs` of zero, it lives for ever. */
  constructor(
    private readonly context: ClockContext,
    private readonly leases: Map<Item, Lease<Item>>,
    private readonly minMs: number,
    private readonly maxMs: number,
    private readonly onExpire: (item: Item) => void,
  ) {
    if (minMs === 0) return;
    this.timers = context.timers.processingTime({
      name: "expiry",
      runsFirst: true,
      onTimer: (lease, time) => this.check(lease, time),
    });
  }

  get isOn(): boolean {
    return this.timers !== undefined;
  }

  /** The item has been written. */
  refresh(item: Item): void {
    if (!this.timers) return;
    const { nowMs } = this.context;
    const known = this.leases.get(item);
    if (!known) {
      const lease = { item, endsAt: nowMs + this.maxMs };
      this.leases.set(item, lease);
      this.timers.add(lease.endsAt, lease);
    } else if (nowMs + this.minMs > known.endsAt) known.endsAt = nowMs + this.maxMs;
  }

  /** The operator has removed the item itself. */
  forget(item: Item): void {
    if (this.timers) this.leases.delete(item);
  }

  private check(lease: Lease<Item>, time: number): void {
    if (this.leases.get(lease.item) !== lease) return;
    if (lease.endsAt > time) return this.timers?.add(lease.endsAt, lease);
    this.leases.delete(lease.item);
    this.onExpire(lease.item);
  }
}
