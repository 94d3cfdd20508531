import { FileDump, type Dump, type Contents, type DumpSource } from "../sql/replay/dump.js";
import { DumpSink } from "./dump-sink.js";
import { checkDumpSize, type DumpLimits } from "./limits.js";
import { byLines } from "./lines.js";
import type { CaptureOptions } from "./options.js";
import type { TextFormat } from "./text-format.js";

export const NO_CONTENTS: Contents = { kind: "json", records: [], partitions: new Map(), notes: [] };

/** A file's text, in the pieces in which it was read. */
export interface KeptText {
  readonly format: TextFormat;
  readonly sample: string;
  readonly pieces: readonly string[];
}

/** The text is parsed once a table asks, since a file of text may be in the table's own format, or have its header. */
export function textDump(
  { format, sample, pieces }: KeptText,
  options: CaptureOptions,
  limits: DumpLimits,
  name?: string,
): Dump {
  const read = (columns: readonly string[]): Contents => {
    const sink = new DumpSink(format.kind, options, limits);
    const reader = format.open(sink, columns);
    for (const piece of pieces) reader.push(piece);
    reader.end();
    return sink.contents();
  };
  const once = readOnce(() => read([]));
  if (format.kind !== "table") return new FileDump(format.name === "json" ? { ...once, read } : once, name);
  const lines = (): string[] => {
    const all: string[] = [];
    const line = (text: string): void => {
      checkDumpSize("records", all.length + 1, limits);
      all.push(text);
    };
    const reader = byLines({ line, end() {} }, sample);
    for (const piece of pieces) reader.push(piece);
    reader.end();
    return all;
  };
  // A web console's export of Kafka records has a column for the topic.
  const mayName = /^(?=.*\btopic\b)(?=.*\boffset\b).*/.test(sample);
  return new FileDump({ topics: mayName ? () => once.topics() : () => [], read, lines }, name);
}

export function readOnce(read: () => Contents): DumpSource {
  let contents: Contents | undefined;
  const get = () => (contents ??= read());
  return { read: get, topics: () => [...get().partitions.keys()].filter((topic) => topic !== undefined) };
}
