// The job that a capture is replayed through, by `analyze`, `tidemark flink`, the playground and a written notebook.
import { isConfluent, PLATFORMS, type Platform } from "../../plan/platform.js";
import { boundedOutOfOrderness, sourceWatermark } from "../../stream/strategies.js";
import type { Stream } from "../../stream/stream.js";
import { tumble } from "../../stream/windows.js";
import { checkName } from "../../text/checks.js";
import type { Spelling } from "../../text/spelling.js";
import { parseDuration, parsePositiveDuration, type Duration } from "../../time/duration.js";
import { formatDuration } from "../../time/format.js";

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
  /** `"on-event"`, the default, or the time between two emissions of the watermark. Flink's own is `"200ms"`. */
  emission?: Duration;
}

export const REPLAY_OPTIONS = ["bound", "idleness", "window", "allowedLateness", "platform", "emission"] as const;

export interface Replay {
  readonly platform: Platform;
  /** `null` is Confluent's SOURCE_WATERMARK(), as it was when the records were written or the platform pins it. */
  readonly boundMs: number | null;
  readonly idlenessMs?: number;
  readonly maxDriftMs?: number;
  /** Without it, the watermark is emitted on every event. */
  readonly emitEveryMs?: number;
  readonly windowMs?: number;
  readonly allowedLatenessMs?: number;
  /** Each value of this column has windows of its own. */
  readonly key?: string | null;
}

export function toReplay(options: ReplayOptions, { where, setting, notation }: Spelling): Replay {
  const { platform = "flink", emission = "on-event" } = options;
  checkName(where("platform"), "platform", platform, PLATFORMS);
  if (options.allowedLateness !== undefined && options.window === undefined) {
    const remedy = `Give its size too, such as ${setting("window", "1m")}.`;
    throw new RangeError(`${where("allowedLateness")} keeps a window open. ${remedy}`);
  }
  const duration = (name: keyof ReplayOptions, parse: typeof parseDuration) => {
    const value = options[name];
    return value === undefined ? undefined : parse(value, where(name), notation);
  };
  return {
    platform,
    boundMs: duration("bound", parseDuration) ?? (isConfluent(platform) ? null : 0),
    idlenessMs: duration("idleness", parsePositiveDuration),
    emitEveryMs: emission === "on-event" ? undefined : duration("emission", parsePositiveDuration),
    windowMs: duration("window", parsePositiveDuration),
    allowedLatenessMs: duration("allowedLateness", parseDuration),
  };
}

export function replayJob(source: Stream<Record<string, unknown>>, replay: Replay): Stream<unknown, unknown> {
  const { boundMs, idlenessMs, maxDriftMs, emitEveryMs, windowMs, allowedLatenessMs, key = null } = replay;
  let strategy = boundMs === null ? sourceWatermark({ dated: true }) : boundedOutOfOrderness(boundMs);
  if (idlenessMs !== undefined) strategy = strategy.withIdleness(idlenessMs);
  if (maxDriftMs !== undefined) strategy = strategy.withAlignment({ maxDrift: maxDriftMs });
  strategy = emitEveryMs === undefined ? strategy.emitOnEvent() : strategy.emitEvery(emitEveryMs);
  const marked = source.watermark(strategy);
  if (windowMs === undefined) return marked;
  const keyed: Stream<Record<string, unknown>, unknown> = key === null ? marked : marked.keyBy(key);
  return keyed.window(tumble(windowMs), { allowedLateness: allowedLatenessMs });
}

/**
 * The same job as TypeScript that a user can edit, over a stream called `data`. It declares `run`, and
 * `replay(strategy)` for trying another bound.
 */
export function replayCode(replay: Omit<Replay, "maxDriftMs" | "key">): { imports: string[]; lines: string[] } {
  const { platform, boundMs, idlenessMs, emitEveryMs, windowMs, allowedLatenessMs } = replay;
  const duration = (ms: number) => `"${formatDuration(ms)}"`;
  const generator =
    boundMs === null ? "sourceWatermark({ dated: true })" : `boundedOutOfOrderness(${duration(boundMs)})`;
  const idleness = idlenessMs === undefined ? "" : `.withIdleness(${duration(idlenessMs)})`;
  const emission = emitEveryMs === undefined ? ".emitOnEvent()" : `.emitEvery(${duration(emitEveryMs)})`;
  const lateness = allowedLatenessMs === undefined ? "" : `, { allowedLateness: ${duration(allowedLatenessMs)} }`;
  const imports = ["boundedOutOfOrderness"];
  if (boundMs === null) imports.push("sourceWatermark");
  if (windowMs !== undefined) imports.push("tumble");
  imports.push("type WatermarkStrategy");
  const lines = [
    "const replay = (strategy: WatermarkStrategy) =>",
    "  data",
    `    .watermark(strategy${idleness}${emission})`,
    ...(windowMs === undefined ? [] : [`    .window(tumble(${duration(windowMs)})${lateness})`]),
    `    .run({ platform: "${platform}" });`,
    "",
    `const run = replay(${generator});`,
  ];
  return { imports, lines };
}
