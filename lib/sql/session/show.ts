import { quoteName, quoteText } from "../../text/sql-quotes.js";
import type { Entry } from "../catalog/database.js";
import type { Options } from "../catalog/options.js";
import type { Table } from "../catalog/table.js";
import { SqlError } from "../error.js";
import { builtInNames } from "../expressions/calls.js";
import { likeMatcher } from "../expressions/functions/like.js";
import type { Span } from "../syntax/ast.js";
import { sourceOf } from "../syntax/parse.js";
import type { Show } from "../syntax/statements.js";
import { formatType } from "../types.js";
import type { Task } from "./cluster.js";
import { describe, extrasOf, type Listing } from "./describe.js";
import type { SessionState } from "./state.js";

/** The answer to SHOW. A LIKE picks rows by their first column. */
export function show(statement: Show & { span: Span }, state: SessionState): Listing {
  const { columns, rows } = listingOf(statement, state);
  if (!statement.like) return { columns, rows };
  const { pattern, negated, anyCase } = statement.like;
  const folded = (text: string) => (anyCase ? text.toLowerCase() : text);
  const matches = likeMatcher(folded(pattern));
  return { columns, rows: rows.filter(([name]) => matches(folded(String(name))) !== negated) };
}

export function jobListing(tasks: readonly Task[]): Listing {
  return { columns: ["job id", "job name", "status"], rows: tasks.map(({ id, name, status }) => [id, name, status]) };
}

function listingOf({ what, path = [], span }: Show & { span: Span }, state: SessionState): Listing {
  const { namespace, cluster } = state;
  const entries = () => [...namespace.database(path).entries.values()];
  const userFunctions = () => namespace.functions.namesIn(namespace.database(path));
  switch (what) {
    case "tables":
      return sorted(
        "table name",
        entries().map(({ name }) => name),
      );
    case "views":
      return sorted(
        "view name",
        entries().flatMap(({ kind, name }) => (kind === "view" ? name : [])),
      );
    case "databases":
      return sorted(
        "database name",
        namespace.catalog(path[0] ?? { value: namespace.current.catalog, span }).databases.keys(),
      );
    case "catalogs":
      return sorted("catalog name", namespace.catalogs.keys());
    case "current catalog":
      return sorted("current catalog name", [namespace.current.catalog]);
    case "current database":
      return sorted("current database name", [namespace.current.name]);
    case "functions":
      return sorted("function name", [...builtInNames(), ...userFunctions()]);
    case "user functions":
      return sorted("function name", userFunctions());
    case "modules":
      return {
        columns: ["module name"],
        rows: [...namespace.modules].flatMap(([name, used]) => (used ? [[name]] : [])),
      };
    case "full modules":
      return { columns: ["module name", "used"], rows: [...namespace.modules] };
    case "jars":
      return sorted("jars", namespace.jars);
    case "jobs":
      return jobListing(cluster.tasks);
    case "materialized tables":
    case "procedures":
    case "models":
    case "connections":
    case "partitions":
      return sorted(`${what.slice(0, -1)} name`, []);
    case "columns":
      if (path.length === 0) throw new SqlError("Name the table: SHOW COLUMNS FROM name.", span);
      return describe(namespace.find(path), false, state);
    case "create table":
    case "create view":
      return sorted("result", [ddlOf(namespace.find(path))]);
    case "create catalog": {
      const { name, properties } = namespace.catalog(path[0]);
      const comment = properties?.comment === undefined ? "" : ` COMMENT ${quoteText(properties.comment)}`;
      return sorted("result", [
        `CREATE CATALOG ${quoteName(name)}${comment}${withClause(properties?.options ?? new Map())}`,
      ]);
    }
  }
}

function sorted(column: string, values: Iterable<string>): Listing {
  return { columns: [column], rows: [...values].sort().map((value) => [value]) };
}

function ddlOf(entry: Entry): string {
  if (entry.kind === "table") return tableDdl(entry);
  const columns = entry.columns ? ` (${entry.columns.map(({ value }) => quoteName(value)).join(", ")})` : "";
  return `CREATE VIEW ${quoteName(entry.name)}${columns} AS\n${sourceOf(entry.query.span)}`;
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
  return ddl + withClause(options);
}

function withClause(options: Options): string {
  const settings = [...options.values()].map(({ key, value }) => `${quoteText(key)} = ${quoteText(value)}`);
  return settings.length > 0 ? ` WITH (\n  ${settings.join(",\n  ")}\n)` : "";
}
