import type { Plan } from "../../plan/plan.js";
import type { Feed, Producer, ProducerSettings } from "../../plan/source.js";
import { ScanFeed, type Scan } from "./scan-feed.js";

/** A scan, as the producer of a plan's source. */
export class ScanProducer implements Producer {
  readonly continuous = false;
  readonly columns: readonly string[];
  readonly eventTimeColumn?: string;

  constructor(readonly scan: Scan) {
    this.columns = scan.schema.columns.map(({ name }) => name);
    this.eventTimeColumn = scan.schema.watermark?.column;
  }

  /** A savepoint's offsets win over any startup mode. */
  readonly fromEarliest = (): Producer => {
    const { scan } = this;
    return scan.resumed ? this : new ScanProducer({ ...scan, range: { ...scan.range, start: "earliest" } });
  };

  readonly open = (settings: ProducerSettings): Feed => new ScanFeed(this.scan, settings);
}

/** Undefined for any node but the source of a table. */
export function scanOf(node: Plan): Scan | undefined {
  return node.kind === "source" && node.producer instanceof ScanProducer ? node.producer.scan : undefined;
}
