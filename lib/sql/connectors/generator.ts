import type { Options } from "../catalog/options.js";
import { SCAN_OPTIONS } from "../catalog/settings.js";
import { connectorFor, type Table } from "../catalog/table.js";
import { unknownName } from "../error.js";
import { datagen, DATAGEN_FIELD_OPTIONS } from "./datagen.js";
import { faker, FAKER_FIELD_OPTIONS } from "./faker.js";
import type { RowGenerator } from "./generated.js";

const COMMON = [
  "connector",
  "rows-per-second",
  "number-of-rows",
  "changelog.mode",
  "late-handling.mode",
  ...SCAN_OPTIONS,
];

/** What makes up the rows of a table that has no topic. `options` are the table's, with any hints. */
export function generatorOf(table: Table, options: Options, zone: string): RowGenerator {
  if (table.example) return table.example;
  const columns = table.columns.flatMap((column) => (column.kind === "physical" ? [column] : []));
  const isFaker = connectorFor(table).name === "faker";
  const suffixes = isFaker ? FAKER_FIELD_OPTIONS : DATAGEN_FIELD_OPTIONS;
  const known = [
    ...COMMON,
    ...columns.flatMap(({ name }) => suffixes.map((suffix) => `fields.${name.value}.${suffix}`)),
  ];
  const unknown = [...options.values()].filter(({ key }) => {
    const ofColumn = columns.some(({ name }) => key.startsWith(`fields.${name.value}.`));
    return !COMMON.includes(key) && !(ofColumn && suffixes.some((suffix) => key.endsWith(`.${suffix}`)));
  });
  if (!isFaker && unknown.length > 0) throw unknownName("option", unknown[0].key, known, unknown[0].span);
  if (!isFaker) return datagen(columns, options, zone);
  // FlinkFakerTableSourceFactory does not check its options.
  const generator = faker(columns, options, zone);
  const unused = unknown.map(({ key }) => `faker has no use for '${key}' of \`${table.name}\`, here or on Flink.`);
  return { ...generator, notes: [...generator.notes, ...unused] };
}
