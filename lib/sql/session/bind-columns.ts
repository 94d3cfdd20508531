import type { RowKind } from "../../plan/element.js";
import type { Payload } from "../../plan/source.js";
import { checkName } from "../../text/checks.js";
import { jsonText } from "../../text/json.js";
import { changelogMode } from "../catalog/table.js";
import { fromJs } from "../expressions/values.js";
import type { Change, Field } from "../formats/format.js";
import { nested } from "../formats/nesting.js";
import type { TableWriter } from "./table-writer.js";

type Reader = (index: number) => unknown;

export const ROW_KINDS: readonly RowKind[] = ["+I", "-U", "+U", "-D"];

/**
 * Reads a payload's rows as the table's values. A column that the data lacks is an error, unless it is metadata. For a
 * table of changes, `op` gives each row's kind, as in a result's changelog.
 */
export function changeReader(
  payload: Payload,
  names: readonly string[] | null,
  { table, columns }: TableWriter,
  zone: string,
): (index: number) => Change {
  const readers = columns.map((column) => {
    const read = names && readerOf(payload, names, column);
    if (names && !read && column.definition.kind === "physical")
      checkName(`bind: \`${table.name}\` needs a column, and in the data`, "column", column.name, names);
    return { ...column, read };
  });
  const hasKinds = changelogMode(table) !== "append" && !columns.some(({ name }) => name === "op");
  const kindAt = hasKinds && names?.includes("op") ? payload.column("op") : undefined;
  return (index) => {
    const values = readers.map(({ name, type, read }): [string, unknown] => {
      try {
        return [name, fromJs(read?.(index), type, zone)];
      } catch (error) {
        throw error instanceof RangeError
          ? new RangeError(`bind: row ${index}, column \`${name}\`: ${error.message}`)
          : error;
      }
    });
    const op = kindAt?.(index);
    return { values: Object.fromEntries(values), kind: ROW_KINDS.find((kind) => kind === op) };
  };
}

/** A capture has a topic's fields under `value`, and a column of its own for each nested field. */
function readerOf(payload: Payload, names: readonly string[], { name, type }: Field): Reader | undefined {
  for (const source of [`value.${name}`, name]) {
    const whole = names.includes(source) ? payload.column(source) : undefined;
    const parts = names
      .filter((other) => other.startsWith(`${source}.`))
      .map((other) => ({ path: `whole${other.slice(source.length)}`, read: payload.column(other) }));
    if (parts.length === 0 && !whole) continue;
    if (parts.length === 0 || (whole && !type.fields && !type.key)) return whole;
    return (index) => {
      const value = nested(parts.map(({ path, read }) => [path, read(index)])).whole ?? whole?.(index);
      return type.name === "STRING" && value !== undefined ? jsonText(value) : value;
    };
  }
  return undefined;
}
