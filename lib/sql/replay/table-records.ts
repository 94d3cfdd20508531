import { formatCount } from "../../text/words.js";
import { hasField } from "../formats/by-name.js";
import { OpenQuote, splitCells } from "../formats/csv-cells.js";
import { dialectOf } from "../formats/csv.js";
import type { Contents, DumpRecord } from "./dump.js";
import type { Share } from "./routing.js";
import { physicalFields, valuePart, type Reading } from "./table-formats.js";

/** A quoted cell may hold this many line breaks. Past that, its quote was a stray. */
const MAX_CELL_LINES = 1000;

/** The records of a share, as its table is to see them. */
export function contentsOf({ input, topics }: Share, reading: Reading): Contents {
  const lines = input.source.lines && ownLines(input.source.lines(), reading);
  if (lines) return { kind: "table", records: lines, partitions: new Map(), notes: [] };
  const contents = input.source.read(physicalFields(reading.schema).map(({ name }) => name));
  if (!topics) return contents;
  const isTaken = (topic: string | undefined) => topic !== undefined && topics.includes(topic);
  const partitions = new Map([...contents.partitions].filter(([topic]) => isTaken(topic)));
  const topicFacts = new Map([...(contents.topicFacts ?? [])].filter(([topic]) => isTaken(topic)));
  return { ...contents, partitions, topicFacts, records: contents.records.filter(({ topic }) => isTaken(topic)) };
}

/** A file of text is in a `csv` or `raw` table's own format, a record on each line, unless a header names the columns. */
function ownLines(lines: readonly string[], reading: Reading): DumpRecord[] | undefined {
  const { format, context } = valuePart(reading, false, () => {});
  if (format !== "csv" && format !== "raw") return undefined;
  const isHeader = (line: string) => {
    const cells = line.split(/[,;|\t]/).map((cell) => cell.trim().replace(/^"|"$/g, ""));
    return context.fields.filter(({ name }) => hasField(cells, name)).length > context.fields.length / 2;
  };
  if (lines.slice(0, format === "csv" ? 10 : 1).some(isHeader)) return undefined;

  const dialect = format === "csv" ? dialectOf(context) : undefined;
  const isOpen = (text: string): boolean => {
    try {
      if (dialect?.quote && text.includes(dialect.quote)) splitCells(text, dialect);
      return false;
    } catch (error) {
      return error instanceof OpenQuote;
    }
  };
  const records: DumpRecord[] = [];
  for (let at = 0; at < lines.length; at++) {
    const line = at + 1;
    let value = lines[at];
    if (value.trim() === "" || (dialect?.comments && value.trimStart().startsWith("#"))) continue;
    if (isOpen(value)) {
      const following = lines.slice(line, line + MAX_CELL_LINES);
      const joined = (count: number) => [value, ...following.slice(0, count)].join("\n");
      const more = following.findIndex((text, i) => text.includes(dialect?.quote ?? "") && !isOpen(joined(i + 1))) + 1;
      value = joined(more);
      at += more;
    }
    records.push({ value, line });
  }
  return records;
}

/** Puts each partition in the order of its offsets, and drops a record that two files both hold. */
export function inLogOrder<Item extends { readonly record: DumpRecord }>(
  items: readonly Item[],
  notes: string[],
): Item[] {
  const logs = new Map<string, { places: number[]; items: Item[] }>();
  items.forEach((item, place) => {
    const { topic, partition, offset } = item.record;
    if (offset === undefined) return;
    const id = `${partition} ${topic}`;
    const log = logs.get(id) ?? { places: [], items: [] };
    logs.set(id, log);
    log.places.push(place);
    log.items.push(item);
  });
  const ordered: (Item | undefined)[] = [...items];
  for (const log of logs.values()) {
    log.items.sort((a, b) => (a.record.offset ?? 0) - (b.record.offset ?? 0));
    log.items.forEach((item, i) => {
      ordered[log.places[i]] = i > 0 && isSame(item.record, log.items[i - 1].record) ? undefined : item;
    });
  }
  const kept = ordered.filter((item) => item !== undefined);
  if (kept.length < items.length)
    notes.push(
      `The data repeats ${formatCount(items.length - kept.length, "record")}, offset and all. Each is read once.`,
    );
  return kept;
}

function isSame(a: DumpRecord, b: DumpRecord): boolean {
  return a.offset === b.offset && a.timestamp === b.timestamp && JSON.stringify(a.value) === JSON.stringify(b.value);
}
