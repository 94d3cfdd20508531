import { checkRecordCount, MAX_PARTITIONS } from "../plan/limits.js";
import { jsonText } from "../text/json.js";
import { formatCount } from "../text/words.js";
import { StoredColumn } from "./column.js";
import type { CellSink, Facts, RowSink } from "./format.js";
import { isPlainObject, objectIn } from "./json.js";
import { checkColumnCount, MAX_DEPTH, MAX_STORED_BYTES, pastLimit } from "./limits.js";
import { CaptureOptionError, flag, type CaptureOptions } from "./options.js";
import { Pages } from "./pages.js";
import { chooseRoles, type Roles } from "./roles.js";
import { TopicSizes } from "./topic/sizes.js";

const SAMPLE_ROWS = 2000;
const BRACE = 123;
const SHORTER = "Export a shorter stretch, or fewer fields.";

/** The fields at one level of nesting. A Map per level spares building a dotted name for every value. */
type Level = Map<string, Field>;

interface Field {
  readonly column: StoredColumn;
  below?: Level;
}

/** Takes a file's rows into columns. */
export class Collector implements RowSink, CellSink {
  facts: Facts = {};
  rows = 0;
  skipped = 0;
  firstSkipped?: string;
  /** What a row's number counts. */
  unit: "line" | "row" = "line";
  readonly notes = new Set<string>();
  readonly sizes = new TopicSizes();
  readonly added = new Map<number, number>();
  /** The rows with a null `value`, and whether they hold nothing else. */
  readonly tombstones = new Map<number, boolean>();
  private readonly byName = new Map<string, StoredColumn>();
  private readonly parents = new Set<StoredColumn>();
  private readonly top: Level = new Map();
  private readonly cellFields: Field[] = [];
  private readonly lines = new Pages();
  private chosen?: Roles;

  /** With `times: "any"`, the file need have no event time, and `roles` is not asked for. */
  constructor(
    readonly options: CaptureOptions,
    private readonly times: "needed" | "any" = "needed",
  ) {}

  get skippedNotes(): string[] {
    return this.skipped > 0 ? [`Skipped ${formatCount(this.skipped, "bad row")}. The first: ${this.firstSkipped}`] : [];
  }

  /** Leaves out a field that is only ever an object or null: its own fields are the columns. */
  get columns(): StoredColumn[] {
    return [...this.byName.values()].filter((column) => column.filled || !this.parents.has(column));
  }

  get roles(): Roles {
    return (this.chosen ??= chooseRoles(this.columns, Math.min(this.rows, SAMPLE_ROWS), this.facts, this.options));
  }

  declare(facts: Facts): void {
    const { partitions = 1 } = facts;
    if (!Number.isInteger(partitions) || partitions < 1 || partitions > MAX_PARTITIONS) {
      throw new RangeError(
        `The file says that its topic has ${partitions} partitions, and 1 to ${formatCount(MAX_PARTITIONS)} can be read.`,
      );
    }
    this.facts = { ...this.facts, ...facts };
    if (facts.note) this.notes.add(facts.note);
  }

  row(values: Readonly<Record<string, unknown>>, line: number): void {
    // A null among other fields is a tombstone only where rows are Kafka records, which is known later.
    if (values.value === null) this.tombstones.set(this.rows, Object.keys(values).length === 1);
    this.store(values, this.top, "", 1);
    this.endRow(line);
  }

  cells(names: readonly string[], text: string, bounds: Int32Array, line: number): void {
    for (let i = 0; i < names.length; i++) {
      const field = (this.cellFields[i] ??= { column: this.column(names[i]) });
      const start = bounds[2 * i];
      const end = bounds[2 * i + 1];
      if (start < end && text.charCodeAt(start) === BRACE) this.storeField(field, text.slice(start, end), 1);
      else field.column.setText(this.rows, text, start, end);
    }
    this.endRow(line);
  }

  lineOf(row: number): number {
    return this.lines.value(row);
  }

  bad(reason: string, line: number): void {
    const fault = `${this.unit === "line" ? "Line" : "Row"} ${line}: ${reason}`;
    if (!this.options.skipBadRows)
      throw new CaptureOptionError("skipBadRows", `${fault} Mend it, or skip such rows with ${flag("skipBadRows")}.`);
    this.skipped++;
    this.firstSkipped ??= fault;
  }

  private endRow(line: number): void {
    this.lines.put(this.rows, 1, line);
    // Choosing early refuses an ambiguous file before the rest of it is read. A topic may begin with tombstones.
    if (++this.rows === SAMPLE_ROWS && this.tombstones.size < SAMPLE_ROWS && this.times === "needed") void this.roles;
    if (this.rows % 4096 === 0) this.checkSize();
  }

  private store(values: Readonly<Record<string, unknown>>, level: Level, prefix: string, depth: number): void {
    for (const name in values) {
      let field = level.get(name);
      if (!field) level.set(name, (field = { column: this.column(prefix + name) }));
      this.storeField(field, values[name], depth);
    }
  }

  private storeField(field: Field, value: unknown, depth: number): void {
    const { column } = field;
    const nested = typeof value === "string" ? (value.charCodeAt(0) === BRACE ? objectIn(value) : undefined) : value;
    if (depth >= MAX_DEPTH || !isPlainObject(nested)) return column.set(this.rows, value);
    if (!field.below) this.parents.add(column);
    // A key is one value, however many fields it has.
    if (depth === 1 && column.name === (this.options.key ?? this.facts.key ?? "key")) {
      column.set(this.rows, typeof value === "string" ? value : keyText(nested));
    }
    this.store(nested, (field.below ??= new Map() as Level), `${column.name}.`, depth + 1);
  }

  private column(name: string): StoredColumn {
    let column = this.byName.get(name);
    if (column) return column;
    checkColumnCount(this.byName.size + 1);
    // JSON inside a CSV cell has types of its own.
    const untyped =
      this.facts.untyped === true && ![...this.parents].some((parent) => name.startsWith(`${parent.name}.`));
    this.byName.set(name, (column = new StoredColumn(name, untyped)));
    return column;
  }

  private checkSize(): void {
    checkRecordCount("The file", this.rows, SHORTER);
    let bytes = 0;
    for (const column of this.byName.values()) bytes += column.byteLength;
    if (bytes > MAX_STORED_BYTES) throw pastLimit("The file's data", MAX_STORED_BYTES, "bytes in memory", SHORTER);
  }
}

function keyText(key: object): string {
  try {
    return jsonText(key);
  } catch (cause) {
    const message = `A key is nested too deeply to be written out. Name another column with ${flag("key")}.`;
    throw new CaptureOptionError("key", message, { cause });
  }
}
