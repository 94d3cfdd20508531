import { quoteText } from "../../text/sql-quotes.js";
import { NO_PROPERTIES } from "../catalog/catalog.js";
import type { Entry, Properties } from "../catalog/database.js";
import { resolveSchema } from "../catalog/schema.js";
import { keyColumns } from "../catalog/table.js";
import { unknownName } from "../error.js";
import { builtInNames } from "../expressions/calls.js";
import { planQuery } from "../planner/query.js";
import { OPEN_RANK_LIMIT } from "../planner/rank-limit.js";
import type { Field } from "../planner/relation.js";
import { sourceOf } from "../syntax/parse.js";
import type { ColumnDefinition, Describe } from "../syntax/statements.js";
import { formatType } from "../types.js";
import { JobCatalog } from "./job-catalog.js";
import { fieldOf } from "./scan-table.js";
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
    const { fields } = planQuery(entry.query, new JobCatalog(state).from(entry.home), OPEN_RANK_LIMIT);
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

export function extrasOf(column: ColumnDefinition): string | undefined {
  if (column.kind === "physical") return undefined;
  if (column.kind === "computed") return `AS ${sourceOf(column.expression.span)}`;
  return `METADATA${column.key === column.name.value ? "" : ` FROM ${quoteText(column.key)}`}${column.virtual ? " VIRTUAL" : ""}`;
}

/** DESCRIBE of anything but a job. */
export function describeObject({ what, path, extended }: Describe, state: SessionState): Listing {
  const { namespace } = state;
  const { value: name, span } = path[path.length - 1];
  const facts = (...rows: Listing["rows"]): Listing => ({ columns: ["info name", "info value"], rows });
  const optionsOf = ({ options }: Properties = NO_PROPERTIES) =>
    extended ? [...options.values()].map(({ key, value }) => [`option:${key}`, value]) : [];
  switch (what) {
    case "table":
      return describe(namespace.find(path), extended, state);
    case "catalog": {
      const { type, properties } = namespace.catalog(path[0]);
      return facts(
        ["name", name],
        ["type", type ?? null],
        ["comment", properties?.comment ?? null],
        ...optionsOf(properties),
      );
    }
    case "database": {
      const { catalog, properties } = namespace.database(path);
      return facts(
        ["name", name],
        ["catalog", catalog],
        ["comment", properties?.comment ?? null],
        ...optionsOf(properties),
      );
    }
    case "function": {
      const declared = namespace.functions.find(path, namespace.current);
      if (!declared && builtInNames().includes(name.toUpperCase())) return facts(["is system function", "true"]);
      if (!declared) throw unknownName("function", name, namespace.functions.namesIn(namespace.current), span);
      const { system, temporary, className, language } = declared;
      return facts(
        ["is system function", String(system)],
        ["is temporary", String(temporary)],
        ["class name", className],
        ["function language", language],
      );
    }
  }
}
