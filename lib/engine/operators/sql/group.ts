import { isRetraction, RowElement, type Element, type Row } from "../../../plan/element.js";
import { inStateOrder, type GroupNode, type RetractingAggregator } from "../../../plan/sql-nodes.js";
import type { Expiry } from "../expiry.js";
import type { Operator, OperatorContext } from "../operator.js";
import type { KeyedState } from "../state.js";
import { change } from "./change.js";
import { SeenValues } from "./seen-values.js";

interface Group {
  readonly key: unknown;
  rows: number;
  accumulators: unknown[] | null;
  emitted: Answer | null;
}

interface Answer {
  /** By position, since a restored query may give its aggregates other names. */
  readonly values: readonly unknown[];
  readonly timestamp: number;
}

/** Flink's GroupAggFunction and its mini-batch kin. No row is late for it. */
export class GroupOperator implements Operator {
  private readonly state: KeyedState<Group>;
  private readonly expiry: Expiry<Group>;
  private readonly aggregates: [string, RetractingAggregator][];
  /** By aggregate. */
  private readonly seenValues: (SeenValues | undefined)[];

  constructor(
    private readonly node: GroupNode,
    private readonly context: OperatorContext,
  ) {
    this.aggregates = inStateOrder(node.aggregates);
    this.state = context.state.keyed<Group>({
      name: "accumulators",
      create: (key) => ({ key, rows: 0, accumulators: null, emitted: null }),
      entries: ({ key, accumulators }) => (accumulators ? [[key, accumulators]] : []),
    });
    this.expiry = context.state.expiry(node.ttlMs, ({ key }) => this.state.clear(key));
    const { ttlMs } = node;
    this.seenValues = this.aggregates.map(([, { seen }]) =>
      seen && ttlMs ? new SeenValues(seen, context.state, ttlMs) : undefined,
    );
  }

  onRecord(element: Element): void {
    const group = this.state.of(element.key);
    this.add(group, element);
    this.answer(group, element.timestamp);
  }

  onBundle(elements: readonly Element[]): void {
    const group = this.state.of(elements[0].key);
    for (const element of elements) this.add(group, element);
    this.answer(group, elements[elements.length - 1].timestamp);
  }

  private add(group: Group, element: Element): void {
    const retracts = isRetraction(element);
    if (!group.accumulators) {
      // Its row may have expired.
      if (retracts) return;
      group.accumulators = this.aggregates.map(([, aggregator]) => aggregator.create());
      this.state.resize(1);
    }
    const { accumulators } = group;
    group.rows += retracts ? -1 : 1;
    this.aggregates.forEach(([, aggregator], i) => {
      accumulators[i] = aggregator[retracts ? "retract" : "add"](accumulators[i], element);
      this.seenValues[i]?.note(accumulators[i], element);
    });
  }

  private answer(group: Group, timestamp: number): void {
    const { key, accumulators, emitted } = group;
    if (!accumulators) return;
    const before = emitted && this.elementOf(key, emitted);
    if (group.rows === 0) {
      group.accumulators = null;
      group.emitted = null;
      this.state.resize(-1);
      this.expiry.forget(group);
      if (before) this.context.emit(change("-D", before));
      return;
    }
    this.expiry.refresh(group);
    const values = this.aggregates.map(([, aggregator], i) => aggregator.result(accumulators[i]));
    const answer = { values, timestamp };
    const after = this.elementOf(key, answer);
    // Where state expires, an unchanged result is sent too, to keep the state downstream alive.
    if (before && !this.expiry.isOn && this.node.identity(before) === this.node.identity(after)) return;
    group.emitted = answer;
    if (before) this.context.emit(change("-U", before));
    this.context.emit(change(before ? "+U" : "+I", after));
  }

  private elementOf(key: unknown, { values, timestamp }: Answer): Element {
    const row: Row = { key };
    this.aggregates.forEach(([name], i) => (row[name] = values[i]));
    return new RowElement(row, timestamp);
  }
}
