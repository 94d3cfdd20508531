import type { LineFormat } from "../format.js";
import { objectIn } from "../json.js";
import { CHATTER, looksLikeHeaders, NO_HEADERS, orNull, parseHeaders } from "./console-text.js";
import { separatorIn } from "./json-text.js";
import { KafkaRecords, kafkaTimestamp, type KafkaRecord } from "./kafka-records.js";
import { OpenRecord } from "./open-record.js";

/** The labelled fields, in the order of Kafka's `DefaultMessageFormatter.writeTo`. */
const LABELLED = [
  "(?:(?:CreateTime|LogAppendTime):(?<timestamp>-?\\d+)|NO_TIMESTAMP)",
  "Partition:(?<partition>\\d+)",
  "Offset:(?<offset>\\d+)",
  "Delivery:(?:\\d+|NOT_PRESENT)",
  "Epoch:(?:\\d+|NOT_PRESENT)",
];
const FIRST_FIELD = new RegExp(`^(?:${LABELLED.join("|")})(?<separator>\\t|[^\\w{["]+|$)`);
/** The tool does not print the topic, but a copy from a terminal starts with the command. */
const TOPIC_FLAG = /(?:^|\s)--topic[ =]+["']?([\w.-]+)["']?(?:\s|$)/;

type Unlabelled = "headers" | "key" | "value";

interface Layout {
  /** Matches the labelled fields and the separator after them. */
  readonly prefix: RegExp;
  readonly timestamped: boolean;
  readonly separator: string;
  readonly unlabelled: readonly Unlabelled[];
}

/** With no print option, the output is the values alone. */
const VALUES_ONLY: Layout = { prefix: /^(?=\{|null$)/, timestamped: false, separator: "\t", unlabelled: ["value"] };

function split(text: string, separator: string, most: number): string[] {
  const fields: string[] = [];
  for (let at; fields.length < most - 1 && (at = separatorIn(text, separator)) >= 0;) {
    fields.push(text.slice(0, at));
    text = text.slice(at + separator.length);
  }
  return [...fields, text];
}

/** Headers, key and value have no labels, so which of them were printed is judged from many records. */
function unlabelledIn(rests: readonly string[], separator: string): Unlabelled[] {
  if (rests.every((rest) => rest === "")) return [];
  const rows = rests.map((rest) => split(rest, separator, 3));
  const counts = rows.map((row) => row.length).sort();
  // A value may hold separators, and a damaged line may lack some.
  const count = counts[Math.floor(counts.length / 10)];
  const headed = rows.every(([first]) => looksLikeHeaders(first));
  if (headed && count === 3) return ["headers", "key", "value"];
  if (rows.some(([first]) => first === NO_HEADERS)) {
    return count === 3 ? ["headers", "key", "value"] : count === 2 ? ["headers", "value"] : ["headers"];
  }
  return count > 1 ? ["key", "value"] : ["value"];
}

function layoutOf(lines: readonly string[]): Layout | undefined {
  const first = lines.find((line) => FIRST_FIELD.test(line));
  if (first === undefined) return lines.some((line) => line.startsWith("{")) ? VALUES_ONLY : undefined;
  const separator = FIRST_FIELD.exec(first)?.groups?.separator || "\t";
  const between = separator.replace(/[^\w\s]/g, "\\$&");
  const prefixOf = (fields: string[]) => new RegExp(`^${fields.join(between)}(?:${between}|$)`);
  const printed: string[] = [];
  for (const field of LABELLED) if (prefixOf([...printed, field]).test(first)) printed.push(field);
  const prefix = prefixOf(printed);
  const rests = lines.filter((line) => prefix.test(line)).map((line) => line.replace(prefix, ""));
  return { prefix, timestamped: printed[0] === LABELLED[0], separator, unlabelled: unlabelledIn(rests, separator) };
}

function recordOf(text: string, match: RegExpExecArray, layout: Layout): KafkaRecord | undefined {
  const { timestamp, partition, offset } = match.groups ?? {};
  const record: KafkaRecord = {};
  if (partition) record.partition = Number(partition);
  if (offset) record.offset = Number(offset);
  if (layout.timestamped) record.timestamp = kafkaTimestamp(Number(timestamp));
  const fields = split(text.slice(match[0].length), layout.separator, layout.unlabelled.length);
  if (fields.length < layout.unlabelled.length) return undefined;
  layout.unlabelled.forEach((name, at) => {
    if (name === "headers") record.headers = parseHeaders(fields[at]);
    else record[name] = orNull(fields[at]);
  });
  return record;
}

/** `kafka-console-consumer` with any print options. Keys or headers with no labelled field are `key-value`. */
export const consoleConsumer: LineFormat = {
  name: "kafka-console-consumer",
  matches(lines) {
    const data = lines.filter((line) => !CHATTER.test(line));
    if (FIRST_FIELD.test(data[0] ?? "")) {
      // One line such as "Partition:3" may be the title of a table.
      const labelled = data.filter((line) => FIRST_FIELD.test(line)).length;
      return labelled > 1 || data.length === 1 || /\t.|\{/.test(data[0]);
    }
    // Only the tool's own remarks tell its bare values from JSON Lines.
    if (objectIn(data[0] ?? "")) return data.length < lines.length;
    // A copy from a terminal starts with the command.
    return /kafka-[\w-]*console-consumer/.test(data[0] ?? "") && data.slice(1, 12).some((l) => FIRST_FIELD.test(l));
  },
  open(sink, lines) {
    const layout = layoutOf(lines);
    if (!layout) {
      throw new RangeError(
        "No line starts with CreateTime:, LogAppendTime:, Partition: or Offset:. Run kafka-console-consumer with " +
          "--property print.timestamp=true --property print.partition=true, or leave the format to be detected.",
      );
    }
    const records = new KafkaRecords(sink);
    const open = new OpenRecord(records);
    let inCommand = /kafka-[\w-]*console-consumer/.test(lines[0]);
    return {
      line(text, number, torn) {
        const match = layout.prefix.exec(text);
        const record = match && recordOf(text, match, layout);
        if (record) {
          inCommand = false;
          if (text.startsWith("CreateTime")) records.timestampType("CreateTime");
          if (text.startsWith("LogAppendTime")) records.timestampType("LogAppendTime");
          return open.start(record, number, torn);
        }
        const topic = inCommand ? TOPIC_FLAG.exec(text)?.[1] : undefined;
        if (topic) sink.declare({ topic });
        if (inCommand || text.trim() === "" || CHATTER.test(text)) return;
        if (!FIRST_FIELD.test(text) && open.append(text, torn)) return;
        open.close();
        if (torn) records.cutShort(number);
        else sink.bad("It does not have the fields that kafka-console-consumer printed for the first record.", number);
      },
      end: () => open.close(),
    };
  },
};
