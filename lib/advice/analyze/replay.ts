// The job that a capture is replayed through, by `analyze`, `tidemark flink`, the playground and a written notebook.
import { isConfluent, PLATFORMS, type Platform } from "../../plan/platform.js";
import { DEFAULT_INTERVAL_MS } from "../../plan/strategy.js";
import { toReadSettings, type ReadOptions } from "../../stream/read.js";
import { boundedOutOfOrderness, sourceWatermark } from "../../stream/strategies.js";
import type { Stream } from "../../stream/stream.js";
import { tumble } from "../../stream/windows.js";
import { checkBoolean, checkName } from "../../text/checks.js";
import type { Spelling } from "../../text/spelling.js";
import { parseDuration, parsePositiveDuration, type Duration } from "../../time/duration.js";

export interface ReplayOptions {
  /** How far out of order a record may be. Default 0, or on Confluent, `SOURCE_WATERMARK()`. */
  bound?: Duration;
  /** Leaves out a partition that has been silent this long. Default: the platform's. */
  idleness?: Duration;
  /** Counts the records in tumbling windows of this size. */
  window?: Duration;
  /** Keeps a window open this long after it fires. Default 0. */
  allowedLateness?: Duration;
  /** Whose defaults fill in the rest. Default `"flink"`. */
  platform?: Platform;
  /** `"on-event"`, or the time between two emissions of the watermark. Default `"on-event"`, and on a backfill `"200ms"`. */
  emission?: Duration;
  /** Source subtasks. Default 1. */
  parallelism?: number;
  /** Pauses a partition that gets this far ahead of the slowest. Default: the platform's. */
  alignment?: Duration;
  /** Assigns watermarks after the source, for each subtask, as `assignTimestampsAndWatermarks` does. */
  afterSource?: boolean;
  /** `true` replays the records as a backfill. By default they are replayed live, and a backfill is tried as well. */
  backfill?: boolean;
  /** Records a second that each subtask reads. By default there is no limit live, and a backfill tries a range. */
  throughput?: number;
  /** Records taken from one partition before turning to the next. By default, on a backfill, 1 MiB of them. */
  fetchSize?: number;
  /** Whether the pace is set downstream, so that idle timeouts stand still. By default a backfill tries both. */
  backPressure?: boolean;
}

export const REPLAY_OPTIONS = [
  "bound",
  "idleness",
  "window",
  "allowedLateness",
  "platform",
  "emission",
  "parallelism",
  "alignment",
  "afterSource",
  "backfill",
  "throughput",
  "fetchSize",
  "backPressure",
] as const;

export interface Replay {
  readonly platform: Platform;
  /** `null` is Confluent's SOURCE_WATERMARK(), as it was when the records were written or the platform pins it. */
  readonly boundMs: number | null;
  readonly idlenessMs?: number;
  readonly maxDriftMs?: number;
  /** Without it, the watermark is emitted on every event. */
  readonly emitEveryMs?: number;
  readonly afterSource?: boolean;
  /** Holds only what was given. */
  readonly read?: Pick<ReadOptions, "backlog" | "parallelism" | "throughput" | "fetchSize" | "backPressure">;
  readonly windowMs?: number;
  readonly allowedLatenessMs?: number;
  /** Each value of this column has windows of its own. */
  readonly key?: string | null;
}

export function toReplay(options: ReplayOptions, spelling: Spelling): Replay {
  const { where, setting, notation } = spelling;
  const { platform = "flink", afterSource = false, backfill = false } = options;
  checkBoolean(where("backfill"), backfill);
  checkBoolean(where("afterSource"), afterSource);
  // On every event, the first record of a fetch would move the watermark, which no backfill of a real job shows.
  const { emission = backfill ? DEFAULT_INTERVAL_MS : "on-event" } = options;
  checkName(where("platform"), "platform", platform, PLATFORMS);
  if (options.allowedLateness !== undefined && options.window === undefined) {
    const remedy = `Give its size too, such as ${setting("window", "1m")}.`;
    throw new RangeError(`${where("allowedLateness")} keeps a window open. ${remedy}`);
  }
  if (afterSource && options.alignment !== undefined) {
    const rule = "pauses partitions, which only a strategy in the source can do";
    throw new RangeError(`${where("alignment")} ${rule}. Give it or ${setting("afterSource", true)}, not both.`);
  }
  if (afterSource && isConfluent(platform) && options.bound === undefined) {
    const remedy = `Give a bound, such as ${setting("bound", "5s")}.`;
    throw new RangeError(`${where("afterSource")}: Confluent's SOURCE_WATERMARK() works on partitions. ${remedy}`);
  }
  const duration = (
    name: "bound" | "idleness" | "alignment" | "window" | "allowedLateness",
    parse: typeof parseDuration,
  ) => {
    const value = options[name];
    return value === undefined ? undefined : parse(value, where(name), notation);
  };
  return {
    platform,
    boundMs: duration("bound", parseDuration) ?? (isConfluent(platform) ? null : 0),
    idlenessMs: duration("idleness", parsePositiveDuration),
    emitEveryMs: emission === "on-event" ? undefined : parsePositiveDuration(emission, where("emission"), notation),
    maxDriftMs: duration("alignment", parsePositiveDuration),
    afterSource,
    read: readOf(options, spelling),
    windowMs: duration("window", parsePositiveDuration),
    allowedLatenessMs: duration("allowedLateness", parseDuration),
  };
}

function readOf(options: ReplayOptions, spelling: Spelling): Replay["read"] {
  const { backfill, parallelism, throughput, fetchSize, backPressure } = options;
  if (backPressure !== undefined) checkBoolean(spelling.where("backPressure"), backPressure);
  // With no limit to the pace, nothing is held up.
  const isPaced = backfill === true || throughput !== undefined;
  const read = {
    backlog: backfill ? "all" : undefined,
    parallelism,
    throughput,
    fetchSize,
    backPressure: isPaced ? backPressure : undefined,
  } as const;
  toReadSettings(read, spelling);
  return Object.fromEntries(Object.entries(read).filter(([, value]) => value !== undefined));
}

export function replayJob(source: Stream<Record<string, unknown>>, replay: Replay): Stream<unknown, unknown> {
  const { boundMs, idlenessMs, maxDriftMs, emitEveryMs, windowMs, allowedLatenessMs, key = null } = replay;
  let strategy = boundMs === null ? sourceWatermark({ dated: true }) : boundedOutOfOrderness(boundMs);
  if (idlenessMs !== undefined) strategy = strategy.withIdleness(idlenessMs);
  if (maxDriftMs !== undefined) strategy = strategy.withAlignment({ maxDrift: maxDriftMs });
  strategy = emitEveryMs === undefined ? strategy.emitOnEvent() : strategy.emitEvery(emitEveryMs);
  const marked = source.read(replay.read ?? {}).watermark(strategy, { afterSource: replay.afterSource ?? false });
  if (windowMs === undefined) return marked;
  const keyed: Stream<Record<string, unknown>, unknown> = key === null ? marked : marked.keyBy(key);
  return keyed.window(tumble(windowMs), { allowedLateness: allowedLatenessMs });
}
