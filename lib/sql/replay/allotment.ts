import { nearest } from "../../text/checks.js";
import { listed } from "../../text/words.js";
import { connectorOf, type Table } from "../catalog/table.js";
import { SqlError } from "../error.js";
import type { Input } from "./given-data.js";
import { sharesOf, topicsOf, type Share } from "./routing.js";
import type { Survey } from "./survey.js";

export interface Allotment {
  /** By the identity of a reading. */
  readonly shares: ReadonlyMap<string, readonly Share[]>;
  /** The tables that got nothing, and the data that nobody took. */
  readonly notes: readonly string[];
}

/** Deals the data out to the tables. Data that fits nothing in the script is refused. */
export function allot(inputs: readonly Input[], survey: Survey): Allotment {
  const shares = new Map<string, readonly Share[]>();
  const unfed = new Map<string, Table>();
  for (const [identity, { table }] of survey.readings) {
    const own = sharesOf(table, inputs, survey);
    if (own.length > 0 && !table.topic)
      throw new SqlError(`\`${table.name}\` makes up its rows, and cannot be given ${own[0].input.label}.`, table.span);
    if (own.length > 0) shares.set(identity, own);
    else if (table.topic && !survey.isWritten(table)) unfed.set(identity, table);
  }

  const [input] = inputs;
  const wanting = [...new Set(Array.from(unfed.values(), ({ name }) => name))];
  const isLone = inputs.length === 1 && input.name === undefined && input.source.topics().length <= 1;
  if (isLone && shares.size === 0 && wanting.length === 1) {
    for (const identity of unfed.keys()) shares.set(identity, [{ input }]);
    return { shares, notes: [`\`${wanting[0]}\` is the only table that needs data, so it is given ${input.label}.`] };
  }
  const taken = [...shares.values()].flat();
  const notes = [...inputs.flatMap((one) => leftOver(one, taken, survey)), ...Array.from(unfed.values(), noData)];
  return { shares, notes };
}

function leftOver(input: Input, all: readonly Share[], survey: Survey): string[] {
  const { name, stem, label } = input;
  const shares = all.filter((share) => share.input === input);
  const held = input.source.topics();
  const left = held.filter((topic) => !shares.some(({ topics }) => topics?.includes(topic) ?? true));
  if (shares.length > 0)
    return left.length > 0 ? [`No table takes the records of ${listed(left, 12)} from ${label}.`] : [];
  if (survey.tablesNamedBy(input).length > 0 || survey.created.has(name ?? ""))
    return [`No job reads \`${name}\`, so its data is not used.`];

  const sentences = [`No table takes ${label}.`];
  if (name !== undefined) sentences.push(`The script has no table \`${name}\`.`);
  if (held.length > 0) sentences.push(`It holds ${listed(held, 12)}, which no job needs.`);
  const read = [...new Set(Array.from(survey.readings.values(), ({ table }) => table.name))];
  const near = nearest(name ?? stem ?? "", [...survey.created]);
  if (near) sentences.push(`Did you mean \`${near}\`?`);
  else if (read.length > 0) sentences.push(`Give it under a table's name. The jobs read ${listed(read, 12)}.`);
  else sentences.push("The script has no query or INSERT that reads a table.");
  throw new RangeError(sentences.join(" "));
}

function noData(table: Table): string {
  const topics = connectorOf(table) === undefined ? [] : topicsOf(table);
  const byTopic = topics.length > 0 ? `, or a dump of ${listed(topics, 3)}` : "";
  return `\`${table.name}\` is read, but has no data, so it is empty. Give data under its name${byTopic}.`;
}
