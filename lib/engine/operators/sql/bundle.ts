import type { Element } from "../../../plan/element.js";
import type { RegularJoinNode } from "../../../plan/join-nodes.js";
import { nextBatchWatermark } from "../../../plan/mini-batch.js";
import type { Bundling } from "../../../plan/sql-nodes.js";
import { KeyInterner } from "../keys.js";
import { waitingFor, type Operator, type Pending, type TaskContext } from "../operator.js";
import { folded } from "./change.js";

/** Rows by key, which are handed on once `size` additions have been made. Flink holds them outside its state. */
class Bundle {
  rows = 0;
  private additions = 0;
  private byKey = new Map<unknown, Element[]>();

  constructor(
    private readonly size: number,
    private readonly handOn: (key: unknown, elements: Element[]) => void,
  ) {}

  add(key: unknown, elements: Element[]): void {
    const known = this.byKey.get(key);
    if (known) for (const element of elements) known.push(element);
    else this.byKey.set(key, elements);
    this.rows += elements.length;
    this.additions++;
    if (this.additions >= this.size) this.finish();
  }

  finish(): void {
    const { byKey } = this;
    this.byKey = new Map();
    this.rows = 0;
    this.additions = 0;
    for (const [key, elements] of byKey) this.handOn(key, elements);
  }
}

/** Gathers an operator's input until any input has a watermark, a checkpoint is taken or the batch is full. */
abstract class BatchingOperator implements Operator {
  constructor(
    protected readonly bundling: Bundling,
    private readonly context: TaskContext,
  ) {}

  protected abstract get rows(): number;
  abstract flush(): void;
  abstract onRecord(element: Element, side: number): void;

  pending(): Pending[] {
    if (this.rows === 0) return [];
    const { intervalMs, onClock } = this.bundling;
    const { watermark, nowMs, startMs, nextCheckpointMs } = this.context;
    if (!onClock) return [waitingFor(null, nextBatchWatermark(watermark, intervalMs), this.rows)];
    // The assigner's first timer runs a whole interval after the start.
    const markAt = Math.max(nextBatchWatermark(nowMs - 1, intervalMs) + 1, startMs + intervalMs);
    return [waitingFor(null, Math.min(markAt, nextCheckpointMs) - 1, this.rows)];
  }
}

/** Flink's KeyedMapBundleOperator, and before a two-phase aggregate, the local one's MapBundleOperator too. */
export class BundleOperator extends BatchingOperator {
  private readonly keys = new KeyInterner();
  /** Upstream first. */
  private readonly bundles: Bundle[];

  constructor(bundling: Bundling, context: TaskContext, inner: Operator) {
    super(bundling, context);
    const last = new Bundle(bundling.size, (_, elements) => inner.onBundle?.(elements));
    const local = new Bundle(bundling.size, (key, elements) => last.add(key, elements));
    this.bundles = bundling.twoPhase ? [local, last] : [last];
  }

  protected get rows(): number {
    return this.bundles.reduce((sum, { rows }) => sum + rows, 0);
  }

  onRecord(element: Element): void {
    this.bundles[0].add(this.keys.intern(element.key), [element]);
  }

  flush(): void {
    for (const bundle of this.bundles) bundle.finish();
  }
}

/** Flink's MiniBatchStreamingJoinOperator. A row that is taken back within its batch is never joined. */
export class JoinBundleOperator extends BatchingOperator {
  private sides: Element[][] = [[], []];

  constructor(
    private readonly node: RegularJoinNode,
    bundling: Bundling,
    context: TaskContext,
    private readonly inner: Operator,
  ) {
    super(bundling, context);
  }

  protected get rows(): number {
    return this.sides[0].length + this.sides[1].length;
  }

  onRecord(element: Element, side: number): void {
    this.sides[side].push(element);
    if (this.rows >= this.bundling.size) this.flush();
  }

  flush(): void {
    const { sides, node } = this;
    this.sides = [[], []];
    const isRightJoin = node.outer[1] && !node.outer[0];
    for (const side of isRightJoin ? [0, 1] : [1, 0])
      for (const element of folded(sides[side], node.identities[side])) this.inner.onRecord(element, side);
  }
}
