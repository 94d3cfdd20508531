import { resolveSchema } from "../catalog/schema.js";
import { checkTableOptions } from "../catalog/table-options.js";
import { changelogMode, connectorFor, isGenerated, keyColumns, optionsOf, type Table } from "../catalog/table.js";
import { generatorOf } from "../connectors/generator.js";
import { SqlError, unknownName } from "../error.js";
import { filtersLateRows } from "./late-handling.js";
import type { SessionState } from "./state.js";

/** Throws whatever a later query or INSERT would find wrong with the table's own definition. */
export function checkTable(table: Table, { settings }: SessionState): void {
  const { columns } = resolveSchema(table, settings.zone);
  checkTableOptions(optionsOf(table), connectorFor(table));
  filtersLateRows(table.options);
  if (isGenerated(table)) generatorOf(table, optionsOf(table), settings.zone);
  const names = columns.map(({ name }) => name);
  for (const key of keyColumns(table)) {
    if (!names.includes(key))
      throw unknownName("column", key, names, table.options.get("key.fields")?.span ?? table.span);
  }
  if (changelogMode(table) === "upsert" && table.primaryKey.length === 0) {
    throw new SqlError(
      "An upsert table needs a PRIMARY KEY (...) NOT ENFORCED.",
      table.options.get("changelog.mode")?.span ?? table.span,
    );
  }
}
