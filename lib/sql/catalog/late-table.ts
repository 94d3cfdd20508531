import type { Table } from "./table.js";

const SUFFIX = "$late";

/** The name of the system table in which Confluent shows a table's late rows. */
export const lateTableName = (name: string): string => `${name}${SUFFIX}`;

/** The system table of this name, if there is one. `tableNamed` gives the tables beside it. */
export function findLateTable(name: string, tableNamed: (name: string) => Table | undefined): Table | undefined {
  if (!name.endsWith(SUFFIX)) return undefined;
  const table = tableNamed(name.slice(0, -SUFFIX.length));
  return table?.confluent ? { ...table, name, lateRowsOf: table } : undefined;
}
