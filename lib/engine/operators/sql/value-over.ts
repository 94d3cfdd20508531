import { isRetraction, RowElement, type Element, type Row } from "../../../plan/element.js";
import type { Aggregator, ValueOverNode } from "../../../plan/sql-nodes.js";
import type { Expiry } from "../expiry.js";
import type { Operator, OperatorContext } from "../operator.js";
import type { KeyedState } from "../state.js";
import { change } from "./change.js";
import { peersIn } from "./sorted-rows.js";

interface Entry {
  readonly element: Element;
  /** The results that it was last emitted with. */
  results?: Row;
}

interface Partition {
  readonly key: unknown;
  readonly entries: Entry[];
  /** Over all the entries, so that a row which sorts last costs one step. */
  accumulators: unknown[];
}

/**
 * Flink's NonTimeRowsUnboundedPrecedingFunction and NonTimeRangeUnboundedPrecedingFunction. They keep every row in
 * order, and correct the rows after one that comes or goes.
 */
export class ValueOverOperator implements Operator {
  private readonly state: KeyedState<Partition>;
  private readonly expiry: Expiry<Partition>;
  private readonly aggregates: [string, Aggregator][];

  constructor(
    private readonly node: ValueOverNode,
    private readonly context: OperatorContext,
  ) {
    this.aggregates = Object.entries(node.aggregates);
    this.state = context.state.keyed<Partition>({
      name: "rows",
      create: (key) => ({ key, entries: [], accumulators: this.create() }),
      entries: ({ entries }) => entries,
    });
    this.expiry = context.state.expiry(node.ttlMs, ({ key }) => this.state.clear(key));
  }

  onRecord(element: Element): void {
    const { compare, identity } = this.node;
    const partition = this.state.of(element.key);
    const { entries } = partition;
    this.expiry.refresh(partition);
    const { from, until } = peersIn(entries, (entry) => compare(entry.element, element));
    if (isRetraction(element)) {
      const wanted = identity(element);
      const gone = entries.slice(from, until).find((entry) => identity(entry.element) === wanted);
      if (!gone) return;
      this.recompute(partition, gone);
      entries.splice(entries.indexOf(gone, from), 1);
      return this.state.resize(-1);
    }
    const sortsLast = (this.node.unit === "rows" ? until : from) === entries.length;
    entries.splice(until, 0, { element });
    this.state.resize(1);
    if (sortsLast) this.step(partition, [entries[until]]);
    else this.recompute(partition);
  }

  private recompute(partition: Partition, gone?: Entry): void {
    partition.accumulators = this.create();
    let peers: Entry[] = [];
    for (const entry of partition.entries) {
      const isPeer =
        this.node.unit === "range" && peers.length > 0 && this.node.compare(peers[0].element, entry.element) === 0;
      if (!isPeer && peers.length > 0) {
        this.step(partition, peers, gone);
        peers = [];
      }
      peers.push(entry);
    }
    this.step(partition, peers, gone);
  }

  /** Moves the frame on to these entries, which all get the same results, and emits what that changes. */
  private step({ accumulators }: Partition, peers: readonly Entry[], gone?: Entry): void {
    const results: Row = {};
    this.aggregates.forEach(([name, aggregator], i) => {
      for (const entry of peers) if (entry !== gone) accumulators[i] = aggregator.add(accumulators[i], entry.element);
      results[name] = aggregator.result(accumulators[i]);
    });
    for (const entry of peers) {
      const { element, results: before } = entry;
      entry.results = results;
      if (entry === gone) this.context.emit(change("-D", element, before));
      else if (!before) this.context.emit(change(element.kind ?? "+I", element, results));
      else if (this.identityOf(before) !== this.identityOf(results)) {
        this.context.emit(change("-U", element, before));
        this.context.emit(change("+U", element, results));
      }
    }
  }

  private identityOf(results: Row): unknown {
    return this.node.resultIdentity(new RowElement(results, NaN));
  }

  private create(): unknown[] {
    return this.aggregates.map(([, aggregator]) => aggregator.create());
  }
}
