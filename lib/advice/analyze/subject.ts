import type { Capture, CaptureInfo } from "../../capture/capture.js";
import { TABLE_NAMES } from "../../plan/keep.js";
import { Stream } from "../../stream/stream.js";
import { isRun } from "../../tables/guards.js";
import { checkKept } from "../../tables/kept.js";
import type { Run } from "../../tables/run.js";
import { show } from "../../time/show.js";
import { TARGET_OPTIONS, type AnalysisSettings } from "./options.js";
import { replayJob } from "./replay.js";

/** Records to replay, or a run that already has its watermarks. */
export type AnalysisInput = Stream<Record<string, unknown>> | Run;

/** The run that an analysis is of, and where it came from. */
export interface Subject {
  readonly kind: "capture" | "observed" | "run";
  readonly run: Run;
  /** The stream that was run, unless the input was a run. */
  readonly job?: Stream<unknown, unknown>;
  /** The same as it is tried on a backfill, if it is. */
  readonly backfillJob?: Stream<unknown, unknown>;
  readonly capture?: CaptureInfo;
}

/** Refuses an input that cannot be analyzed, and the options that make no sense for it. */
export function checkInput(input: AnalysisInput, settings: AnalysisSettings): void {
  if (input instanceof Stream) return checkRecords(input, settings);
  if (isRun(input)) return checkRun(input, settings);
  throw new TypeError(
    `analyze: ${show(input)} is not a capture or a run. Await parseCapture, readCapture, readObserved or loadRun.`,
  );
}

function checkRecords({ plan }: Stream<Record<string, unknown>>, settings: AnalysisSettings): void {
  const { replay, targets, spelling } = settings;
  if (plan.kind !== "source" || plan.strategy !== undefined) {
    throw new TypeError("analyze: the stream already has a watermark or an operator. Pass its source, or its .run().");
  }
  if (replay.windowMs === undefined && targets.some(({ measure }) => measure === "dropped")) {
    const remedy = `Give its size, such as ${spelling.setting("window", "1m")}.`;
    throw new RangeError(`${spelling.where("maxDropped")} needs a window to drop records. ${remedy}`);
  }
}

function checkRun({ info }: Run, { given, targets, spelling }: AnalysisSettings): void {
  if (given.length > 0) {
    throw new RangeError(`${spelling.where(given[0])} cannot change a run. Leave it out, or analyze a capture.`);
  }
  if (info.observed && targets.length > 0) {
    const where = spelling.where(TARGET_OPTIONS[targets[0].measure]);
    throw new RangeError(`${where} needs every record, and observed watermarks lack them. Analyze a capture.`);
  }
}

/** Replays records, and takes a run as it is. `where` names the input in errors. */
export function subjectOf(input: AnalysisInput, { replay, onBackfill }: AnalysisSettings, where: string): Subject {
  if (input instanceof Stream) {
    const job = replayJob(input, replay);
    const { capture } = input as Partial<Capture>;
    const backfillJob = onBackfill ? replayJob(input, onBackfill) : undefined;
    return { kind: "capture", run: job.run({ platform: replay.platform }), job, backfillJob, capture };
  }
  checkKept(where, input, TABLE_NAMES);
  return { kind: input.info.observed ? "observed" : "run", run: input };
}
