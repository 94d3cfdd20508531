import { FileDump, type Dump } from "../sql/replay/dump.js";
import { checkName } from "../text/checks.js";
import { show } from "../time/show.js";
import { buffer, chunksOf, inMemory, peek, peekBytes, startsWith, type Chunks } from "./bytes.js";
import { toCapture, type Capture } from "./capture.js";
import { Collector } from "./collector.js";
import { Decoder, markedEncoding } from "./decode.js";
import { DumpSink } from "./dump-sink.js";
import { NO_CONTENTS, readOnce, textDump } from "./dump.js";
import type { ByteSource } from "./format.js";
import { BINARY_FORMATS, LINE_FORMATS } from "./formats/index.js";
import { gunzip, isGzip } from "./gzip.js";
import { checkDumpSize, dumpLimits, MAX_KEPT_LENGTH } from "./limits.js";
import { SAMPLE_LENGTH } from "./lines.js";
import { checkCaptureOptions, checkOption, flag, type CaptureOptions } from "./options.js";
import { detectText } from "./text-format.js";

const HEAD_BYTES = 512;

const UNREADABLE: [magic: string, advice: string][] = [
  ["PK\x03\x04", "a zip archive or an Excel workbook. Unzip it, or save the sheet as CSV"],
  ["\xd0\xcf\x11\xe0", "an old Excel workbook. Save the sheet as CSV"],
  ["\x28\xb5\x2f\xfd", "compressed with zstd. Pipe it through zstdcat"],
  ["BZh9", "compressed with bzip2. Pipe it through bzcat"],
  ["\xfd7zX", "compressed with xz. Pipe it through xzcat"],
  ["Obj\x01", "an Avro container. Convert it with avro-tools tojson"],
  ["\xff\xfe\0\0", "UTF-32 text. Save it as UTF-8"],
];

/** Reads a file's bytes into a stream, detecting its format, its columns and how it writes times. */
export async function parseCapture(
  data: Uint8Array | ArrayBuffer | Blob | string,
  options: CaptureOptions = {},
): Promise<Capture> {
  checkCaptureOptions("parseCapture", options);
  const file = toByteSource("parseCapture", data);
  return readChunks(chunksOf(file), file, typeof data === "string" ? { ...options, encoding: undefined } : options);
}

/** Reads a file's bytes for `sql.replay`. Unlike a capture, it may hold several topics, and need have no event time. */
export async function parseDump(
  data: Uint8Array | ArrayBuffer | Blob | string,
  options: CaptureOptions = {},
): Promise<Dump> {
  checkCaptureOptions("parseDump", options);
  const file = toByteSource("parseDump", data);
  return readDumpChunks(chunksOf(file), file, typeof data === "string" ? { ...options, encoding: undefined } : options);
}

function toByteSource(where: string, data: Uint8Array | ArrayBuffer | Blob | string): ByteSource {
  if (typeof data === "string") return inMemory(new TextEncoder().encode(data));
  if (ArrayBuffer.isView(data)) return inMemory(new Uint8Array(data.buffer, data.byteOffset, data.byteLength));
  if (data instanceof Blob)
    return { byteLength: data.size, slice: (start, end) => data.slice(start, end).arrayBuffer() };
  if (data instanceof ArrayBuffer) return inMemory(new Uint8Array(data));
  throw new TypeError(`${where}: ${show(data)} is not a file's content. Pass bytes, a Blob or text.`);
}

/** `file` gives random access to the same bytes, where there is any. `name` names a source that does not name itself. */
export async function readChunks(
  input: Chunks,
  file: ByteSource | null,
  options: CaptureOptions,
  name?: string,
  limits = dumpLimits(),
): Promise<Capture> {
  const collector = new Collector(options);
  const opened = await open(input, file, options, () => collector.rows);
  if (opened.binary) {
    collector.unit = "row";
    await opened.binary.read(opened.file, collector);
    return toCapture(collector, opened.binary.name, name);
  }
  const { text } = opened;
  const format = detectText(text, options);
  const reader = format.open(collector);
  let pieces: string[] | undefined = [];
  let length = 0;
  for await (const piece of text.pieces) {
    reader.push(piece);
    length += piece.length;
    if (length > Math.min(MAX_KEPT_LENGTH, limits.characters)) pieces = undefined;
    pieces?.push(piece);
  }
  reader.end();
  for (const note of text.notes()) collector.notes.add(note);
  const dump = pieces && textDump({ format, sample: text.sample, pieces }, options, limits, name);
  return toCapture(collector, format.name, name, dump);
}

/** As `readChunks`, for a dump. */
export async function readDumpChunks(
  input: Chunks,
  file: ByteSource | null,
  options: CaptureOptions,
  name?: string,
  limits = dumpLimits(),
): Promise<Dump> {
  const opened = await open(input, file, options, () => 0);
  if (opened.binary) {
    const sink = new DumpSink("table", options, limits);
    await opened.binary.read(opened.file, sink);
    const contents = sink.contents();
    return new FileDump(
      readOnce(() => contents),
      name,
    );
  }
  const { text } = opened;
  // An empty topic has an empty dump.
  if (text.whole && text.sample.trim() === "")
    return new FileDump(
      readOnce(() => NO_CONTENTS),
      name,
    );
  const format = detectText(text, options);
  const pieces: string[] = [];
  let length = 0;
  for await (const piece of text.pieces) {
    length += piece.length;
    checkDumpSize("characters", length, limits);
    pieces.push(piece);
  }
  return textDump({ format, sample: text.sample, pieces }, options, limits, name);
}

/** Unzips the input, and tells a binary format from text. */
async function open(input: Chunks, file: ByteSource | null, options: CaptureOptions, rows: () => number) {
  const { format } = options;
  const known = ["csv", "tsv", "json", ...[...LINE_FORMATS, ...BINARY_FORMATS].map((one) => one.name)];
  if (format !== undefined) checkOption("format", (where) => checkName(where, "format", format, known));
  async function* counted(): Chunks {
    let bytes = 0;
    for await (const chunk of input) {
      yield chunk;
      bytes += chunk.length;
      options.onProgress?.(bytes, rows());
    }
  }

  let [head, chunks] = await peekBytes(counted(), HEAD_BYTES);
  const gzipped = isGzip(head);
  if (gzipped) [head, chunks] = await peekBytes(gunzip(chunks), HEAD_BYTES);

  const binary = BINARY_FORMATS.find((one) => (format ? one.name === format : one.matches(head)));
  if (binary) return { binary, file: file && !gzipped ? file : await buffer(chunks) };
  return { text: await openText(head, chunks, options) };
}

async function openText(head: Uint8Array, chunks: Chunks, options: CaptureOptions) {
  const [, advice] = UNREADABLE.find(([magic]) => startsWith(head, magic)) ?? [];
  if (advice) throw new RangeError(`This is ${advice}.`);
  const encoding = options.encoding ?? markedEncoding(head);
  const decoder = new Decoder(encoding);
  async function* decoded(): AsyncIterable<string> {
    for await (const chunk of chunks) yield decoder.decode(chunk, false);
    yield decoder.decode(new Uint8Array(0), true);
  }

  let length = 0;
  const [first, pieces] = await peek(decoded(), (text) => (length += text.length) >= SAMPLE_LENGTH);
  const sample = first.join("").replace(/^\ufeff+/, "");
  /** What is to be said once all the pieces are read. */
  const notes = (): string[] => {
    if (encoding?.startsWith("utf-16")) return ["The text is UTF-16."];
    if (!decoder.usedWindows1252) return [];
    return [`Text that is not UTF-8 was read as Windows-1252. For another code page, give ${flag("encoding")}.`];
  };
  return { sample, whole: length < SAMPLE_LENGTH, pieces, notes };
}
