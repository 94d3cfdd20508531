import type { Contents } from "../sql/replay/dump.js";
import type { CellSink, RowSink } from "./format.js";
import { findLayout } from "./formats/csv-layout.js";
import { openCsv } from "./formats/csv.js";
import { LINE_FORMATS } from "./formats/index.js";
import { jsonLines, openJson } from "./formats/json.js";
import { byLines, sampleLines, type TextReader } from "./lines.js";
import type { CaptureOptions } from "./options.js";

export interface TextSample {
  readonly sample: string;
  /** Whether the sample is all of the file. */
  readonly whole: boolean;
}

export interface TextFormat {
  readonly name: string;
  readonly kind: Contents["kind"];
  /** `columns` are those of the table that is to read it. */
  open(sink: RowSink & CellSink, columns?: readonly string[]): TextReader;
}

const HEAD_LENGTH = 512;

export function detectText({ sample, whole }: TextSample, options: CaptureOptions): TextFormat {
  const { format, delimiter = format === "tsv" ? "\t" : undefined } = options;
  const lines = sampleLines(sample, whole);
  if (lines.length === 0) throw new RangeError("The input is empty. Check the command that wrote it.");
  const byLine = LINE_FORMATS.find((one) => (format ? one.name === format : !delimiter && one.matches(lines)));
  if (byLine) {
    const kind = byLine === jsonLines ? "json" : "kafka";
    return { name: byLine.name, kind, open: (sink) => byLines(byLine.open(sink, lines), sample) };
  }
  // JSON below a comment is faulty JSON. As CSV it would be a header and no rows.
  const opening = lines.filter((line) => !/^(\/\/|# )/.test(line)).slice(0, 2);
  if (format ? format === "json" : /^\s*(\{|\[\s*[{\]])/.test(opening.join("")))
    return { name: "json", kind: "json", open: (sink, columns) => openJson(sink, sample, columns) };
  if (!format && [...sample.slice(0, HEAD_LENGTH)].filter((character) => character < "\t").length > 3) {
    throw new RangeError(
      "This is binary data in no format that Tidemark reads. Give CSV, JSON, Parquet, Arrow or the output of a Kafka tool.",
    );
  }
  const given = delimiter === "\\t" ? "\t" : delimiter;
  const layout = findLayout(lines, given);
  return {
    name: layout.delimiter === "\t" ? "tsv" : "csv",
    kind: "table",
    open: (sink, columns) => byLines(openCsv(sink, columns ? findLayout(lines, given, columns) : layout), sample),
  };
}
