import { isRetraction, type Element } from "../../../plan/element.js";
import type { DeduplicateNode, NormalizeNode } from "../../../plan/sql-nodes.js";
import type { Expiry } from "../expiry.js";
import { waitingFor, type Operator, type OperatorContext, type Pending } from "../operator.js";
import type { KeyedState } from "../state.js";
import type { TimerQueue } from "../timers.js";
import { change } from "./change.js";

interface Slot {
  readonly key: unknown;
  row: Element | null;
  /** Set once the key's one row has gone downstream for good. This mark is then its state. */
  final: boolean;
}

/** Keeps one row for each key. */
abstract class OneRowOperator<Node extends DeduplicateNode | NormalizeNode> implements Operator {
  protected readonly state: KeyedState<Slot>;
  protected readonly expiry: Expiry<Slot>;

  constructor(
    protected readonly node: Node,
    protected readonly context: OperatorContext,
  ) {
    this.state = context.state.keyed<Slot>({
      name: "row",
      create: (key) => ({ key, row: null, final: false }),
      entries: ({ row, final }) => (row || final ? [row ?? final] : []),
    });
    this.expiry = context.state.expiry(node.ttlMs, ({ key }) => this.state.clear(key));
  }

  abstract onRecord(element: Element): void;

  protected hold(slot: Slot, element: Element): void {
    if (!slot.row) this.state.resize(1);
    slot.row = element;
  }

  protected replace(slot: Slot, element: Element): void {
    const { identity } = this.node;
    // Where state expires, an unchanged row is sent too, to keep the state downstream alive.
    if (slot.row && identity && !this.expiry.isOn && identity(slot.row) === identity(element)) return;
    this.expiry.refresh(slot);
    if (slot.row) this.context.emit(change("-U", slot.row));
    this.context.emit(change(slot.row ? "+U" : "+I", element));
    this.hold(slot, element);
  }
}

/** Flink's RowTimeDeduplicateFunction and its processing-time kin. They ignore the watermark. */
export class DeduplicateOperator extends OneRowOperator<DeduplicateNode> {
  onRecord(element: Element): void {
    const slot = this.state.of(element.key);
    if (!slot.row || this.beats(element, slot.row)) this.replace(slot, element);
  }

  onBundle(elements: readonly Element[]): void {
    const { by, bundle } = this.node;
    if (by === "arrival" || bundle?.compacts)
      return this.onRecord(elements.reduce((a, b) => (this.beats(b, a) ? b : a)));
    // A temporal join needs every version.
    for (const element of elements) this.onRecord(element);
    this.expiry.refresh(this.state.of(elements[0].key));
  }

  private beats(element: Element, earlier: Element): boolean {
    const { keep, by } = this.node;
    const isLater = by === "arrival" || element.timestamp >= earlier.timestamp;
    return isLater === (keep === "last");
  }
}

/** Flink's RowTimeDeduplicateKeepFirstRowFunction. A row at exactly the watermark is not late for it. */
export class FirstRowOperator extends OneRowOperator<DeduplicateNode> {
  private readonly timers: TimerQueue<Slot> = this.context.timers.eventTime({
    name: "releases",
    onTimer: (slot, time) => this.release(slot, time),
  });

  onRecord(element: Element): void {
    if (element.timestamp < this.context.watermark) return this.context.drop(element);
    const slot = this.state.of(element.key);
    if (slot.final || (slot.row && element.timestamp >= slot.row.timestamp)) return;
    this.hold(slot, element);
    this.timers.add(element.timestamp, slot);
  }

  pending(): Pending[] {
    return this.state.values().flatMap(({ key, row }) => (row ? waitingFor(key, row.timestamp, 1) : []));
  }

  private release(slot: Slot, time: number): void {
    // The timer of a row that an earlier one has displaced finds none.
    if (slot.row?.timestamp !== time) return;
    this.context.emit(slot.row);
    slot.row = null;
    slot.final = true;
    this.expiry.refresh(slot);
  }
}

/** Flink's ChangelogNormalize: it turns upserts into a changelog that takes each old row back. */
export class NormalizeOperator extends OneRowOperator<NormalizeNode> {
  private readonly passes = this.node.condition?.(this.context);

  onRecord(element: Element): void {
    const slot = this.state.of(element.key);
    if (isRetraction(element) || this.passes?.(element) === false) this.remove(slot);
    else this.replace(slot, element);
  }

  onBundle(elements: readonly Element[]): void {
    this.onRecord(elements[elements.length - 1]);
  }

  private remove(slot: Slot): void {
    if (!slot.row) return;
    this.context.emit(change("-D", slot.row));
    slot.row = null;
    this.state.resize(-1);
    this.expiry.forget(slot);
  }
}
