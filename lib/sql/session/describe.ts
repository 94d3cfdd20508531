import { quoteName, quoteText } from "../../text/sql-quotes.js";
import type { Entry } from "../catalog/namespace.js";
import { resolveSchema } from "../catalog/schema.js";
import { keyColumns, type Table } from "../catalog/table.js";
import { SqlError } from "../error.js";
import { planQuery } from "../planner/query.js";
import type { Field } from "../planner/relation.js";
import type { Span } from "../syntax/ast.js";
import { sourceOf } from "../syntax/parse.js";
import type { ColumnDefinition, Show } from "../syntax/statements.js";
import { formatType } from "../types.js";
import { fieldOf, JobCatalog } from "./job-catalog.js";
import type { SessionState } from "./state.js";

/** The answer to DESCRIBE, SHOW or a bare SET. */
export interface Listing {
  readonly columns: readonly string[];
  readonly rows: readonly (readonly (string | boolean | null)[])[];
}

interface Line {
  readonly field: Field;
  readonly key?: string;
  readonly extras?: string;
  readonly watermark?: string;
  readonly comment?: string;
}

/** In the layout of the session's platform. System columns show only when `extended`. */
export function describe(entry: Entry, extended: boolean, state: SessionState): Listing {
  const lines = linesOf(entry, extended, state);
  const typeOf = ({ type, time }: Field): string => formatType(type) + (time ? ` *${time.toUpperCase()}*` : "");
  if (state.options.platform === "flink") {
    return {
      columns: ["name", "type", "null", "key", "extras", "watermark"],
      rows: lines.map(({ field, key, extras, watermark }) => [
        field.name,
        typeOf(field),
        field.type.nullable,
        key ?? null,
        extras ?? null,
        watermark ?? null,
      ]),
    };
  }
  const bucketKey = entry.kind === "table" && entry.topic ? keyColumns(entry) : [];
  return {
    columns: ["Column Name", "Data Type", "Nullable", "Extras", "Comment"],
    rows: lines.map(({ field, key, extras, watermark, comment }) => {
      const parts = [
        key && "PRIMARY KEY",
        bucketKey.includes(field.name) && "BUCKET KEY",
        extras,
        watermark && `WATERMARK AS ${watermark}`,
      ];
      return [
        field.name,
        typeOf(field),
        field.type.nullable ? "NULL" : "NOT NULL",
        parts.filter(Boolean).join(", "),
        comment ?? "",
      ];
    }),
  };
}

function linesOf(entry: Entry, extended: boolean, state: SessionState): Line[] {
  if (entry.kind === "view") {
    const { fields } = planQuery(entry.query, new JobCatalog(state).from(entry.home));
    return fields.map((field, i) => ({ field: { ...field, name: entry.columns?.[i].value ?? field.name } }));
  }
  const schema = resolveSchema(entry, state.settings.zone);
  const primaryKey = entry.primaryKey.map(({ value }) => value);
  return schema.columns
    .filter(({ system }) => extended || !system)
    .map((column) => ({
      field: fieldOf(column, schema, entry),
      key: primaryKey.includes(column.name) ? `PRI(${primaryKey.join(", ")})` : undefined,
      extras: column.system ? "METADATA VIRTUAL" : extrasOf(column.definition),
      watermark: schema.watermark?.column === column.name ? schema.watermark.text : undefined,
      comment: column.system ? "SYSTEM" : column.definition.comment,
    }));
}

function extrasOf(column: ColumnDefinition): string | undefined {
  if (column.kind === "physical") return undefined;
  if (column.kind === "computed") return `AS ${sourceOf(column.expression.span)}`;
  return `METADATA${column.key === column.name.value ? "" : ` FROM ${quoteText(column.key)}`}${column.virtual ? " VIRTUAL" : ""}`;
}

export function show({ what, path, span }: Show & { span: Span }, state: SessionState): Listing {
  const { namespace, cluster } = state;
  const one = (column: string, values: readonly string[]): Listing => ({
    columns: [column],
    rows: [...values].sort().map((value) => [value]),
  });
  switch (what) {
    case "tables":
    case "views": {
      const entries = [...namespace.database(path ?? []).entries.values()].filter(
        ({ kind }) => what === "tables" || kind === "view",
      );
      return one(
        what === "tables" ? "table name" : "view name",
        entries.map(({ name }) => name),
      );
    }
    case "databases":
      return one(
        "database name",
        namespace.inCatalog(path?.[0] ?? { value: namespace.current.catalog, span }).map(({ name }) => name),
      );
    case "catalogs":
      return one("catalog name", namespace.catalogs());
    case "current catalog":
      return one("current catalog name", [namespace.current.catalog]);
    case "current database":
      return one("current database name", [namespace.current.name]);
    case "functions":
      return one("function name", namespace.functions.namesIn(namespace.database(path ?? [])));
    case "jobs":
      return {
        columns: ["job id", "job name", "status"],
        rows: cluster.tasks.map(({ id, name, status }) => [id, name, status]),
      };
    default: {
      if (!path) throw new SqlError("Name the table: SHOW COLUMNS FROM name.", span);
      const entry = namespace.find(path);
      if (what === "columns") return describe(entry, false, state);
      if (entry.kind === "table") return one("result", [tableDdl(entry)]);
      const columns = entry.columns ? ` (${entry.columns.map(({ value }) => quoteName(value)).join(", ")})` : "";
      return one("result", [`CREATE VIEW ${quoteName(entry.name)}${columns} AS\n${sourceOf(entry.query.span)}`]);
    }
  }
}

function tableDdl({ name, columns, watermark, primaryKey, distribution, options }: Table): string {
  const list = (names: Table["primaryKey"]): string => `(${names.map(({ value }) => quoteName(value)).join(", ")})`;
  const elements = columns.map((column) => {
    const type = column.kind !== "computed" && formatType(column.type) + (column.type.nullable ? "" : " NOT NULL");
    return [
      quoteName(column.name.value),
      type,
      extrasOf(column),
      column.comment && `COMMENT ${quoteText(column.comment)}`,
    ]
      .filter(Boolean)
      .join(" ");
  });
  if (watermark)
    elements.push(`WATERMARK FOR ${quoteName(watermark.column.value)} AS ${sourceOf(watermark.expression.span)}`);
  if (primaryKey.length > 0) elements.push(`PRIMARY KEY ${list(primaryKey)} NOT ENFORCED`);
  let ddl = `CREATE TABLE ${quoteName(name)} (\n  ${elements.join(",\n  ")}\n)`;
  if (distribution)
    ddl += ` DISTRIBUTED${distribution.columns.length > 0 ? ` BY HASH${list(distribution.columns)}` : ""}`;
  if (distribution?.buckets) ddl += ` INTO ${distribution.buckets} BUCKETS`;
  const settings = [...options.values()].map(({ key, value }) => `${quoteText(key)} = ${quoteText(value)}`);
  return settings.length > 0 ? `${ddl} WITH (\n  ${settings.join(",\n  ")}\n)` : ddl;
}
