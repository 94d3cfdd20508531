import { open, type FileHandle } from "node:fs/promises";
import { basename } from "node:path";
import { fileURLToPath } from "node:url";
import { getHeapStatistics } from "node:v8";
import { chunksOf } from "../capture/bytes.js";
import type { Capture } from "../capture/capture.js";
import type { ByteSource } from "../capture/format.js";
import { dumpLimits } from "../capture/limits.js";
import { checkCaptureOptions, type CaptureOptions } from "../capture/options.js";
import { readChunks, readDumpChunks } from "../capture/read.js";
import type { Dump } from "../sql/replay/dump.js";
import { show } from "../time/show.js";

const CANNOT_OPEN: Record<string, string | undefined> = {
  ENOENT: "there is no such file. Check the path.",
  EACCES: "it may not be read. Check its permissions.",
  EISDIR: "it is a folder. Name a file in it.",
};

/** Reads a file into a stream, detecting its format, its columns and how it writes times. `"-"` is standard input. */
export async function readCapture(path: string | URL, options: CaptureOptions = {}): Promise<Capture> {
  return readFile("readCapture", path, options, readChunks);
}

/** Reads a file for `sql.replay`. Unlike a capture, it may hold several topics, and need have no event time. */
export async function readDump(path: string | URL, options: CaptureOptions = {}): Promise<Dump> {
  return readFile("readDump", path, options, readDumpChunks);
}

async function readFile<Result>(
  where: string,
  path: string | URL,
  options: CaptureOptions,
  read: (...args: Parameters<typeof readChunks>) => Promise<Result>,
): Promise<Result> {
  checkCaptureOptions(where, options);
  const name = path instanceof URL ? fileURLToPath(path) : path;
  if (typeof name !== "string")
    throw new TypeError(`${where}: ${show(path)} is not a path. For bytes, use ${where.replace("read", "parse")}.`);
  const limits = dumpLimits(getHeapStatistics().heap_size_limit);
  let handle: FileHandle | undefined;
  try {
    if (name === "-") return await read(process.stdin, null, options, undefined, limits);
    handle = await open(name);
    const stats = await handle.stat();
    const file = stats.isFile() ? randomAccess(handle, stats.size) : null;
    const chunks = file ? chunksOf(file) : handle.createReadStream({ autoClose: false });
    return await read(chunks, file, options, basename(name).replace(/(\.\w+)?(\.gz)?$/, "") || undefined, limits);
  } catch (cause) {
    const reason =
      CANNOT_OPEN[(cause as NodeJS.ErrnoException).code ?? ""] ?? (cause instanceof RangeError && cause.message);
    throw reason ? new RangeError(`${name === "-" ? "Standard input" : name}: ${reason}`, { cause }) : cause;
  } finally {
    await handle?.close();
  }
}

function randomAccess(handle: FileHandle, byteLength: number): ByteSource {
  return {
    byteLength,
    async slice(start, end = byteLength) {
      const bytes = new Uint8Array(Math.max(0, Math.min(end, byteLength) - start));
      for (let filled = 0; filled < bytes.length;) {
        const { bytesRead } = await handle.read(bytes, filled, bytes.length - filled, start + filled);
        if (bytesRead === 0) throw new RangeError("it shrank while it was being read. Read a copy.");
        filled += bytesRead;
      }
      return bytes.buffer;
    },
  };
}
