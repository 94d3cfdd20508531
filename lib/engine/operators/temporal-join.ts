import { isRetraction, keyOf, retain, RowElement, type Element, type Row } from "../../plan/element.js";
import type { TemporalJoinNode } from "../../plan/plan.js";
import { ByTime } from "./by-time.js";
import type { Expiry } from "./expiry.js";
import { waitingFor, type Operator, type OperatorContext, type Pending } from "./operator.js";
import type { KeyedState } from "./state.js";
import type { TimerQueue } from "./timers.js";

interface KeyState {
  readonly key: unknown;
  /** In the order they came. */
  probes: Element[];
  /** `null` is a delete, which ends the version before it. */
  readonly versions: ByTime<Row | null>;
  /** A key has one timer, for the earliest thing it waits on. */
  timer: Timer | null;
}

interface Timer {
  readonly time: number;
  readonly owner: KeyState;
}

/**
 * Flink's TemporalRowTimeJoinOperator. It drops no late row: one is joined at the next watermark, with whatever
 * versions are left by then.
 */
export class TemporalJoinOperator implements Operator {
  private readonly state: KeyedState<KeyState>;
  private readonly timers: TimerQueue<Timer>;
  private readonly idleKeys: Expiry<KeyState>;

  constructor(
    private readonly node: TemporalJoinNode,
    private readonly context: OperatorContext,
  ) {
    this.state = context.state.keyed<KeyState>({
      name: "probes and versions",
      create: (key) => ({ key, probes: [], versions: new ByTime(), timer: null }),
      entries: ({ probes, versions }) => [...probes, ...versions.values],
    });
    this.timers = context.timers.eventTime({
      name: "releases",
      onTimer: (timer) => {
        if (timer.owner.timer === timer) this.release(timer.owner);
      },
    });
    this.idleKeys = context.state.idleCleanup<KeyState>(node.ttlMs, (state) => this.clear(state));
  }

  onRecord(element: Element, side: number): void {
    const state = this.state.of(keyOf(this.node.keys[side], element));
    const sizeBefore = sizeOf(state);
    if (side === 0) state.probes.push(retain(element));
    else state.versions.set(element.timestamp, isRetraction(element) ? null : element.row());
    this.state.resize(sizeOf(state) - sizeBefore);
    this.wakeAt(state, element.timestamp);
    this.idleKeys.refresh(state);
  }

  pending(): Pending[] {
    const waiting = this.state
      .values()
      .flatMap(({ key, probes }) => probes.map(({ timestamp }) => waitingFor(key, timestamp, 1)));
    return waiting.sort((a, b) => a.start - b.start);
  }

  private wakeAt(owner: KeyState, time: number): void {
    if (owner.timer !== null && time >= owner.timer.time) return;
    owner.timer = { time, owner };
    this.timers.add(time, owner.timer);
  }

  private release(state: KeyState): void {
    const { watermark } = this.context;
    const { key, probes, versions } = state;
    const sizeBefore = sizeOf(state);
    state.timer = null;
    state.probes = probes.filter(({ timestamp }) => timestamp > watermark);
    for (const probe of probes) {
      if (probe.timestamp > watermark) continue;
      const right = versions.values[versions.after(probe.timestamp) - 1] ?? null;
      if (!right && !this.node.outer) continue;
      this.context.emit(new RowElement({ key, left: probe.row(), right }, probe.timestamp, -1, { kind: probe.kind }));
    }
    // The latest version at the watermark stays, because it is still the current one.
    versions.remove(0, Math.max(0, versions.after(watermark) - 1));
    this.state.resize(sizeOf(state) - sizeBefore);
    const earliest = state.probes.reduce((min, { timestamp }) => Math.min(min, timestamp), Infinity);
    if (state.probes.length > 0) this.wakeAt(state, earliest);
    if (sizeOf(state) > 0) this.idleKeys.refresh(state);
    else this.idleKeys.forget(state);
  }

  /** The rows that still wait for the watermark are lost with the versions. */
  private clear(state: KeyState): void {
    this.state.resize(-sizeOf(state));
    state.probes = [];
    state.versions.remove(0, state.versions.values.length);
    state.timer = null;
  }
}

function sizeOf({ probes, versions }: KeyState): number {
  return probes.length + versions.values.length;
}
