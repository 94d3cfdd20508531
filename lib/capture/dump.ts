import { Dump, type Contents, type DumpSource } from "../sql/replay/dump.js";
import { DumpSink } from "./dump-sink.js";
import { checkDumpSize } from "./limits.js";
import { byLines } from "./lines.js";
import type { CaptureOptions } from "./options.js";
import type { TextFormat } from "./text-format.js";

export const NO_CONTENTS: Contents = { kind: "json", records: [], partitions: new Map(), notes: [] };

/** The text is parsed once a table asks, since a file of text may be in the table's own format, or have its header. */
export function textDump(
  format: TextFormat,
  sample: string,
  pieces: readonly string[],
  options: CaptureOptions,
  name?: string,
): Dump {
  const read = (columns: readonly string[]): Contents => {
    const sink = new DumpSink(format.kind, options);
    const reader = format.open(sink, columns);
    for (const piece of pieces) reader.push(piece);
    reader.end();
    return sink.contents();
  };
  if (format.kind !== "table")
    return new Dump(
      once(() => read([])),
      name,
    );
  const lines = (): string[] => {
    const all: string[] = [];
    const line = (text: string): void => {
      checkDumpSize(all.length);
      all.push(text);
    };
    const reader = byLines({ line, end() {} }, sample);
    for (const piece of pieces) reader.push(piece);
    reader.end();
    return all;
  };
  return new Dump({ topics: () => [], read, lines }, name);
}

export function once(read: () => Contents): DumpSource {
  let contents: Contents | undefined;
  const get = () => (contents ??= read());
  return { read: get, topics: () => [...get().partitions.keys()].filter((topic) => topic !== undefined) };
}
