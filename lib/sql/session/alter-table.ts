import { addElements, dropColumns, modifyElements } from "../catalog/elements.js";
import { checkUnknownKey, toOptions } from "../catalog/options.js";
import { SCAN_OPTIONS } from "../catalog/settings.js";
import { isGenerated, type Table } from "../catalog/table.js";
import { SqlError, unknownName } from "../error.js";
import type { Name, Span } from "../syntax/ast.js";
import type { AlterTable } from "../syntax/statements.js";
import { nodesIn } from "../syntax/walk.js";
import { notDefinedHere, rename } from "./catalog-entries.js";
import { checkTable } from "./check-table.js";
import type { SessionState } from "./state.js";

export function alterTable(
  { path, ifExists, change, span }: AlterTable & { readonly span: Span },
  state: SessionState,
  notes: string[],
): void {
  const { namespace } = state;
  const { database, name, entry } = namespace.writablePlace(path, (text) => notes.push(text));
  if (!entry && namespace.isExternal(database)) return void notes.push(notDefinedHere(name));
  if (!entry && ifExists) return;
  const table = namespace.writableTable(path);
  if (change.kind === "rename") return rename(path, change.to, state, notes);
  if (change.kind === "partitions") notes.push("A table's directories mean nothing to event time, so nothing changes.");
  if (change.kind === "distribute" && change.distribution?.buckets !== undefined)
    notes.push(`\`${name.value}\` keeps the partitions that it has. To change their number, create it anew.`);
  const altered = changed(table, change, span);
  if (isGenerated(altered) !== isGenerated(table))
    throw new SqlError("This connector keeps its rows another way. Create a new table.", span);
  checkTable(altered, state);
  database.shelfOf(name.value).set(name.value, altered);
}

function changed(table: Table, change: Exclude<AlterTable["change"], { kind: "rename" }>, span: Span): Table {
  switch (change.kind) {
    case "add":
      return addElements(table, change.elements);
    case "modify":
      return modifyElements(table, change.elements);
    case "drop-columns":
      return dropColumns(table, change.columns);
    case "drop-watermark":
      if (table.watermark) return { ...table, watermark: undefined };
      throw new SqlError(`\`${table.name}\` has no watermark of its own to drop.`, span);
    case "drop-primary-key":
      return { ...table, primaryKey: [] };
    case "partitions":
      return table;
    case "distribute":
      return { ...table, distribution: change.distribution };
    case "rename-column":
      return renameColumn(table, change.from, change.to);
    case "set":
      return { ...table, options: toOptions(table.options.values(), change.options) };
    case "reset": {
      const options = new Map(table.options);
      for (const option of change.options) {
        if (!options.delete(option.key) && !SCAN_OPTIONS.includes(option.key)) checkUnknownKey(option, SCAN_OPTIONS);
      }
      return { ...table, options };
    }
  }
}

/** As in Flink, the keys follow the new name, and an expression that uses the old one is a fault. */
function renameColumn(table: Table, from: Name, to: Name): Table {
  const names = table.columns.map(({ name }) => name.value);
  if (!names.includes(from.value)) throw unknownName("column", from.value, names, from.span);
  const expressions = [table.watermark, ...table.columns.filter(({ kind }) => kind === "computed")];
  const isUsed = nodesIn(expressions).some((node) => node.kind === "column" && node.path[0].value === from.value);
  if (isUsed || table.watermark?.column.value === from.value)
    throw new SqlError(`The watermark or a computed column uses \`${from.value}\`. Drop that first.`, from.span);
  const renamed = (name: Name) => (name.value === from.value ? to : name);
  const { columns, primaryKey, distribution } = table;
  return {
    ...table,
    columns: columns.map((column) => ({ ...column, name: renamed(column.name) })),
    primaryKey: primaryKey.map(renamed),
    distribution: distribution && { ...distribution, columns: distribution.columns.map(renamed) },
  };
}
