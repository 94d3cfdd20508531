import { unnamedColumn } from "../../plan/sql-nodes.js";
import { SOURCE_WATERMARK, type GeneratorKind } from "../../plan/strategy.js";
import { SeededRandom } from "../../engine/log/random.js";
import type { MetadataField } from "../connectors/metadata.js";
import { SqlError, unknownName } from "../error.js";
import { cast } from "../expressions/cast.js";
import { compile } from "../expressions/compile.js";
import type { Compiled, Scope } from "../expressions/compiled.js";
import { standInsOf } from "../expressions/stand-in.js";
import { asTime } from "../expressions/user-function-types.js";
import type { Expression, Name } from "../syntax/ast.js";
import { parseScript, sourceOf } from "../syntax/parse.js";
import type { ColumnDefinition, CreateTable, WatermarkDefinition } from "../syntax/statements.js";
import { formatType, isTimestamp, typeOf, type SqlType } from "../types.js";
import { metadataField, type MetadataColumn, type Table } from "./table.js";

const ROWTIME = "$rowtime";

/** The id under which a computed column's element gives a piece of metadata. */
export const metadataId = (key: string): string => unnamedColumn(key);

export interface Column {
  readonly name: string;
  readonly type: SqlType;
  readonly definition: ColumnDefinition;
  readonly system: boolean;
  /** How a metadata or computed column gets its value. */
  readonly compiled?: Compiled;
}

/** A table's columns with their types, and its watermark, all checked. */
export interface Schema {
  /** By the key that a METADATA column names. */
  readonly metadata: ReadonlyMap<string, MetadataField>;
  readonly columns: readonly Column[];
  readonly watermark?: {
    readonly column: string;
    readonly text: string;
    readonly generator: GeneratorKind;
    /** The functions that it depends on and that nobody has supplied. */
    readonly standIns: readonly string[];
  };
}

let system: [ColumnDefinition, WatermarkDefinition] | undefined;

function systemElements(): [ColumnDefinition, WatermarkDefinition] {
  const ddl =
    "CREATE TABLE t (`$rowtime` TIMESTAMP_LTZ(3) NOT NULL METADATA FROM 'timestamp' VIRTUAL, " +
    "WATERMARK FOR `$rowtime` AS `SOURCE_WATERMARK`())";
  return (system ??= (parseScript(ddl)[0] as CreateTable).elements as [ColumnDefinition, WatermarkDefinition]);
}

export function resolveSchema(table: Table, zone: string): Schema {
  const [rowtime, sourceWatermark] = table.confluent ? systemElements() : [];
  const hasSystem = rowtime !== undefined && !table.columns.some(({ name }) => name.value === ROWTIME);
  const definitions = hasSystem ? [...table.columns, rowtime] : table.columns;
  const names = definitions.map(({ name }) => name.value);
  definitions.forEach(({ name }, i) => {
    if (names.indexOf(name.value) < i)
      throw new SqlError(`The table has a column \`${name.value}\` already.`, name.span);
  });
  const keyed = new Set(table.primaryKey.map(({ value }) => value));

  const stored = definitions.flatMap((definition): Column[] => {
    if (definition.kind === "computed") return [];
    const name = definition.name.value;
    const type = keyed.has(name) ? { ...definition.type, nullable: false } : definition.type;
    const compiled = definition.kind === "metadata" ? compileMetadata(definition, table, zone) : undefined;
    return [{ name, type, definition, system: definition === rowtime, compiled }];
  });
  const columns = definitions.map((definition): Column => {
    if (definition.kind !== "computed") return stored.find((column) => column.definition === definition) as Column;
    const remedy = "A computed column can use physical and metadata columns.";
    const value = compile(definition.expression, scopeOf(stored, zone, remedy));
    const isRowtime = table.watermark?.column.value === definition.name.value;
    const compiled = isRowtime ? asTime(value, zone, definition.span) : value;
    return { name: definition.name.value, type: compiled.type, definition, system: false, compiled };
  });

  const physical = columns.filter(({ definition }) => definition.kind === "physical");
  for (const name of [...table.primaryKey, ...(table.distribution?.columns ?? [])])
    find(physical, name, "physical column");
  const watermark = table.watermark ?? (hasSystem ? sourceWatermark : undefined);
  const metadata = new Map(
    definitions.flatMap((one) => (one.kind === "metadata" ? [[one.key, metadataField(table, one)] as const] : [])),
  );
  return { columns, metadata, watermark: watermark && resolveWatermark(watermark, columns, zone) };
}

function find(columns: readonly Column[], { value, span }: Name, what: string, remedy = ""): Column {
  const column = columns.find(({ name }) => name === value);
  if (column) return column;
  const advice =
    value === ROWTIME ? "Only Confluent has it; on Flink, add a column METADATA FROM 'timestamp'." : remedy;
  throw unknownName(
    what,
    value,
    columns.map(({ name }) => name),
    span,
    advice,
  );
}

function scopeOf(columns: readonly Column[], zone: string, remedy = ""): Scope {
  const scope: Scope = {
    zone,
    resolve(expression) {
      if (expression.kind !== "column") return undefined;
      const { path, span } = expression;
      const last = path[path.length - 1];
      if (path.length > 1) {
        const field: Expression = {
          kind: "literal",
          value: last.value,
          type: typeOf("STRING", false),
          span: last.span,
        };
        return compile(
          { kind: "call", name: "FIELD", args: [{ ...expression, path: path.slice(0, -1) }, field], span },
          scope,
        );
      }
      const { name, type } = find(columns, last, "column", remedy);
      return { type, evaluate: (element) => element.get(name) };
    },
  };
  return scope;
}

function compileMetadata(definition: MetadataColumn, table: Table, zone: string): Compiled {
  const id = metadataId(definition.key);
  const { type } = metadataField(table, definition);
  return cast({ type, evaluate: (element) => element.get(id) }, definition.type, zone, definition.span);
}

function resolveWatermark(
  { column, expression }: WatermarkDefinition,
  columns: readonly Column[],
  zone: string,
): Schema["watermark"] {
  const { name, type } = find(columns, column, "column");
  if (!isTimestamp(type) || (type.precision ?? 6) > 3) {
    const remedy = isTimestamp(type)
      ? `Declare it ${type.name}(3).`
      : `Add a computed column, such as \`ts AS ${type.name === "STRING" ? `TO_TIMESTAMP(${name})` : `TO_TIMESTAMP_LTZ(${name}, 3)`}\`, and put the watermark on that.`;
    throw new SqlError(
      `A watermark needs a TIMESTAMP or TIMESTAMP_LTZ of precision 0 to 3, and \`${name}\` is ${formatType(type)}. ${remedy}`,
      column.span,
    );
  }
  const text = sourceOf(expression.span);
  const call = expression.kind === "call" ? expression : undefined;
  if (call?.name === "SOURCE_WATERMARK")
    return { column: name, text, standIns: standInsOf([{ type }]), generator: { kind: "source", ...SOURCE_WATERMARK } };

  const scope = scopeOf(columns, zone);
  const compiled = asTime(compile(expression, scope), zone, expression.span);
  const standIns = standInsOf([{ type }, compiled]);
  if (!isTimestamp(compiled.type)) {
    const reason = `A watermark is a timestamp, and this is ${formatType(compiled.type)}. Write \`${name}\` - INTERVAL '5' SECOND.`;
    throw new SqlError(reason, expression.span);
  }
  const isColumn = (one: Expression): boolean =>
    one.kind === "column" && one.path.length === 1 && one.path[0].value === name;
  const delay = call?.name === "-" && isColumn(call.args[0]) ? compile(call.args[1], scope) : undefined;
  const boundMs = isColumn(expression) ? 0 : delay?.type.name === "INTERVAL" ? delay.constant?.value : undefined;
  if (typeof boundMs === "number" && boundMs >= 0)
    return { column: name, text, standIns, generator: { kind: "bounded", boundMs, dialect: "sql" } };

  const random = new SeededRandom(0);
  const evaluate: Extract<GeneratorKind, { kind: "expression" }>["evaluate"] = (element, nowMs) =>
    compiled.evaluate(element, { nowMs, watermark: -Infinity, random: random.at(element.origin) }) as number | null;
  return { column: name, text, standIns, generator: { kind: "expression", text, evaluate } };
}
