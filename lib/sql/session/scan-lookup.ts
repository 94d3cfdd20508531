import { isRetraction, type Row } from "../../plan/element.js";
import type { Payload } from "../../plan/source.js";
import { leftOutOptions } from "../catalog/left-out.js";
import { toOptions } from "../catalog/options.js";
import { resolveSchema } from "../catalog/schema.js";
import { checkTableOptions } from "../catalog/table-options.js";
import { connectorFor, optionsOf, type Table } from "../catalog/table.js";
import { GeneratedTopic } from "../connectors/generated.js";
import { StoredTopic, type Topic } from "../connectors/topic.js";
import { keyOf } from "../expressions/values.js";
import type { Note } from "../note.js";
import type { LookupTable } from "../planner/relation.js";
import type { Option } from "../syntax/ast.js";
import { payloadOf } from "./scan-payload.js";
import { fieldOf, generate } from "./scan-table.js";
import type { SessionState } from "./state.js";

/** A table as a lookup join reads it, and where its rows are. */
export function lookUpTable(
  table: Table,
  hints: readonly Option[],
  state: SessionState,
  note: Note,
): { topic: Topic; lookup: LookupTable } {
  const { settings, cluster } = state;
  const connector = connectorFor(table);
  checkTableOptions(toOptions(hints), connector);
  const options = optionsOf(table, hints);
  const schema = resolveSchema(table, settings.zone);
  const dumped = state.data?.topicOf({ table, options, bounded: true, skipsBacklog: false });
  const topic = dumped ?? table.topic ?? generate(table, options, 1, state, () => {});
  if (connector.assumed)
    note(
      `Tidemark does not know the connector '${connector.name}', and takes it that \`${table.name}\` can be looked up.`,
    );
  if (topic instanceof StoredTopic && topic.size === 0 && !topic.continuous)
    note(`\`${table.name}\` has no rows when the job starts, so a lookup finds nothing in it until it gets some.`);
  leftOutOptions(table.name, options, "looked up").forEach(note);

  const primaryKey = table.primaryKey.map(({ value }) => value);
  const payloadFrom = (records: Topic) =>
    payloadOf({ name: table.name, schema, topic: records, updating: false }, state.options.seed);
  const open: LookupTable["open"] = (keys) => {
    if (topic instanceof GeneratedTopic) {
      // FlinkFakerLookupFunction makes up one row for every lookup, with the keys that were asked for.
      const answers = topic.answers(keys);
      const payload = payloadFrom(answers);
      return (values, timeMs) => [payload.row(answers.ask(values, timeMs))];
    }
    const rows = new LookupRows(topic, payloadFrom(topic), primaryKey, keys);
    return (values, timeMs) => rows.find(values, timeMs, cluster.nowMs);
  };
  const lookup = {
    connector: connector.name,
    canLookUp: connector.lookup,
    fields: schema.columns.map((column) => ({ ...fieldOf(column, schema, table), time: undefined })),
    primaryKey: primaryKey.length > 0 ? primaryKey : undefined,
    open,
  };
  return { topic, lookup };
}

type Key = ReturnType<typeof keyOf>;

/** A table's current rows, indexed by the columns that a lookup gives. It follows the topic as time goes on. */
class LookupRows {
  private readonly byLookupKey = new Map<Key, Row[]>();
  private readonly byPrimaryKey = new Map<Key, Row>();
  private next = 0;

  constructor(
    private readonly topic: Topic,
    private readonly payload: Payload,
    private readonly primaryKey: readonly string[],
    private readonly keys: readonly string[],
  ) {}

  /** A job that is run again is behind the session's clock, and must see only what there was at its own time. */
  find(values: readonly unknown[], timeMs: number, sessionMs: number): readonly Row[] {
    const end = this.topic.lengthAt(Math.min(timeMs, sessionMs));
    for (; this.next < end && this.topic.envelope(this.next).visibleMs <= timeMs; this.next++) this.apply(this.next);
    return values.includes(null) ? [] : (this.byLookupKey.get(keyOf(values)) ?? []);
  }

  private apply(position: number): void {
    const row = this.payload.row(position);
    const retracts = isRetraction(this.topic.envelope(position));
    if (this.primaryKey.length > 0) {
      const key = pick(row, this.primaryKey);
      const old = this.byPrimaryKey.get(key);
      if (old) this.remove(old);
      if (retracts) this.byPrimaryKey.delete(key);
      else this.byPrimaryKey.set(key, row);
    } else if (retracts) this.remove(row);
    if (retracts) return;
    const key = pick(row, this.keys);
    const rows = this.byLookupKey.get(key) ?? [];
    rows.push(row);
    this.byLookupKey.set(key, rows);
  }

  private remove(row: Row): void {
    const { names } = this.payload;
    const rows = this.byLookupKey.get(pick(row, this.keys)) ?? [];
    const whole = pick(row, names);
    const at = rows.findIndex((other) => pick(other, names) === whole);
    if (at >= 0) rows.splice(at, 1);
  }
}

function pick(row: Row, names: readonly string[]): Key {
  return keyOf(names.map((name) => row[name]));
}
