import { columnarPayload } from "../../engine/log/payload.js";
import { deriveSeed } from "../../engine/log/random.js";
import { recordedProducer } from "../../engine/log/recorded.js";
import type { Row } from "../../plan/element.js";
import type { SourceNode } from "../../plan/source.js";
import type { Database } from "../catalog/namespace.js";
import type { Table } from "../catalog/table.js";
import type { Topic } from "../connectors/topic.js";
import { SqlError } from "../error.js";
import type { Catalog, Relation } from "../planner/relation.js";
import { standInNotes } from "../planner/stand-ins.js";
import type { Option } from "../syntax/ast.js";
import { LateHandling } from "./late-handling.js";
import { restoreOf, type Restore } from "./restore.js";
import type { Scan } from "./scan-feed.js";
import { lookUpTable } from "./scan-lookup.js";
import { AT_ONCE } from "./scan-reading.js";
import { scanTable } from "./scan-table.js";
import { NO_WATERMARKS } from "./scan-watermarks.js";
import type { SessionState } from "./state.js";
import type { TableWriter } from "./table-writer.js";

/** Looks tables up for one job, and remembers what that job reads. */
export class JobCatalog {
  readonly scans: Scan[] = [];
  /** The topics that it looks rows up in. */
  readonly lookups: Topic[] = [];
  /** One for each INSERT. */
  readonly writers: TableWriter[] = [];
  readonly notes = new Set<string>();
  readonly note = (text: string): void => void this.notes.add(text);
  /** Set if the job starts from a savepoint. */
  readonly restore?: Restore;
  private readonly late = new LateHandling(this.note);
  private readonly relations = new Map<Table, Map<string, Relation>>();

  constructor(private readonly state: SessionState) {
    this.restore = restoreOf(state);
  }

  /** The catalog as seen from a database. */
  from(home: Database = this.state.namespace.current): Catalog {
    const { namespace, settings, options, cluster } = this.state;
    return {
      zone: settings.zone,
      flinkVersion: options.flinkVersion,
      seed: deriveSeed(options.seed, `job ${cluster.nextId()}`),
      lookUp: (path, hints) => {
        const entry = namespace.find(path, home, this.note);
        if (entry.kind === "table") return this.late.read(entry, hints, (table) => this.scanOnce(table, hints));
        if (hints.length > 0)
          throw new SqlError(`\`${entry.name}\` is a view, and OPTIONS apply to tables.`, hints[0].span);
        return { query: entry.query, columns: entry.columns, catalog: this.from(entry.home) };
      },
      lookUpRows: (path, hints) => {
        const entry = namespace.find(path, home, this.note);
        if (entry.kind !== "table") return undefined;
        const { topic, lookup } = lookUpTable(entry, hints, this.state, this.note);
        standInNotes(entry.columns).forEach(this.note);
        this.lookups.push(topic);
        return lookup;
      },
      setting: (key) => settings.get(key),
      note: this.note,
      values: (rows) => valuesSource(rows, cluster.nowMs),
    };
  }

  private scanOnce(table: Table, hints: readonly Option[]): Relation {
    const byHints = this.relations.get(table) ?? new Map<string, Relation>();
    const id = JSON.stringify(hints.map(({ key, value }) => [key, value]));
    const relation = byHints.get(id) ?? this.scan(table, hints);
    this.relations.set(table, byHints.set(id, relation));
    return relation;
  }

  private scan(table: Table, hints: readonly Option[]): Relation {
    const { scan, relation } = scanTable(table, hints, this.state, this.note, this.restore);
    standInNotes(table.columns).forEach(this.note);
    this.scans.push(scan);
    return relation;
  }
}

function valuesSource(rows: readonly Row[], nowMs: number): SourceNode {
  const names = Object.keys(rows.at(0) ?? {});
  const times = new Float64Array(rows.length).fill(nowMs);
  const payload = {
    ...columnarPayload(names, (name) => (index) => rows[index][name]),
    row: (index: number) => rows[index],
  };
  const recorded = recordedProducer(
    { eventTime: times, arrivalTime: times, partitions: 1, key: null, payload, assumptions: [] },
    names,
  );
  const producer = {
    ...recorded,
    open: (settings: Parameters<typeof recorded.open>[0]) => ({
      ...recorded.open(settings),
      ended: true,
      replayed: false,
    }),
  };
  return { kind: "source", name: "VALUES", producer, read: AT_ONCE, strategy: NO_WATERMARKS };
}
