import { existsSync, statSync } from "node:fs";
import { formatCount } from "../../lib/ground.js";
import type { Capture, CaptureOptions, ObservedOptions, Run } from "../../lib/index.js";
import { loadRun, readCapture, readObserved } from "../../lib/node/index.js";
import { holdsObservation } from "../../lib/node/internal.js";
import { progress, UsageError } from "../command.js";
import {
  captureOptionsOf,
  JOB_FLAGS,
  OBSERVED_FLAGS,
  observedOptionsOf,
  READ_FLAGS,
  REPLAY_FLAGS,
  SHARED_FLAGS,
  type Flags,
} from "./settings.js";

/** How a file was read, so that a notebook can read it again. */
export interface Origin {
  readonly reader: "readCapture" | "readObserved" | "loadRun";
  readonly options?: CaptureOptions | ObservedOptions;
}

const PROGRESS_INTERVAL_MS = 2000;

/** Reads a file of records, an observation or the folder of a saved run. */
export async function open(file: string, flags: Flags): Promise<{ input: Capture | Run; origin: Origin }> {
  const options = captureOptionsOf(flags);
  const given = (names: object) => Object.keys(names).filter((name) => name in flags);
  const ofRecords = given({ ...READ_FLAGS, ...REPLAY_FLAGS, ...JOB_FLAGS }).filter(
    (name) => !SHARED_FLAGS.includes(name) && !(name === "format" && flags.format === "observed"),
  );

  if (isFolder(file)) {
    const run = await loadRun(file);
    refuse(
      given({ ...READ_FLAGS, ...REPLAY_FLAGS, ...JOB_FLAGS, ...OBSERVED_FLAGS }),
      "a saved run",
      "the original file",
    );
    return { input: run, origin: { reader: "loadRun" } };
  }
  const asked = flags.format === "observed" || given(OBSERVED_FLAGS).length > 0;
  if (asked || (await holdsObservation(file, ofRecords.length > 0))) {
    refuse(ofRecords, "watermarks that were observed in Flink", "a capture of the job's topic");
    const options = observedOptionsOf(flags);
    return { input: await readObserved(file, options), origin: { reader: "readObserved", options } };
  }
  const input = await readCapture(file, { ...options, onProgress: progressReporter() });
  return { input, origin: { reader: "readCapture", options } };
}

function isFolder(path: string): boolean {
  return path !== "-" && existsSync(path) && statSync(path).isDirectory();
}

function refuse([flag]: string[], what: string, instead: string): void {
  if (flag) throw new UsageError(`--${flag} cannot change ${what}. Leave it out, or analyze ${instead}.`);
}

function progressReporter(): (bytes: number, rows: number) => void {
  let reportedAt = performance.now();
  return (bytes, rows) => {
    if (performance.now() - reportedAt < PROGRESS_INTERVAL_MS) return;
    reportedAt = performance.now();
    progress(`read ${formatCount(rows, "row")} (${formatCount(Math.round(bytes / 1e6))} MB)`);
  };
}
