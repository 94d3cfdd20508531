import { formatDuration } from "../../time/format.js";
import type { Replay } from "./replay.js";

const duration = (ms: number) => `"${formatDuration(ms)}"`;

function generatorCode({ boundMs }: Replay): string {
  return boundMs === null ? "sourceWatermark({ dated: true })" : `boundedOutOfOrderness(${duration(boundMs)})`;
}

/**
 * The job of `replayJob` as TypeScript that a user can edit, over a stream called `data`. It declares `run`, and
 * `replay(strategy)` for trying another bound.
 */
export function replayCode(replay: Replay): { imports: string[]; lines: string[] } {
  const imports = ["boundedOutOfOrderness"];
  if (replay.boundMs === null) imports.push("sourceWatermark");
  if (replay.windowMs !== undefined) imports.push("tumble");
  imports.push("type WatermarkStrategy");
  const lines = [
    "const replay = (strategy: WatermarkStrategy) =>",
    "  data",
    ...stepsOf(replay, "strategy").map((step) => `    ${step}`),
    `    .run({ platform: "${replay.platform}" });`,
    "",
    `const run = replay(${generatorCode(replay)});`,
  ];
  return { imports, lines };
}

/** The same job, not yet run, as `job`. It needs no other import. */
export function jobCode(replay: Replay): string[] {
  const steps = stepsOf(replay, generatorCode(replay));
  return ["const job = data", ...steps.map((step, at) => `  ${step}${at === steps.length - 1 ? ";" : ""}`)];
}

function stepsOf(replay: Replay, generator: string): string[] {
  const { idlenessMs, maxDriftMs, emitEveryMs, windowMs, allowedLatenessMs, read = {} } = replay;
  const reading = Object.entries(read).map(([name, value]) => `${name}: ${JSON.stringify(value)}`);
  const idleness = idlenessMs === undefined ? "" : `.withIdleness(${duration(idlenessMs)})`;
  const alignment = maxDriftMs === undefined ? "" : `.withAlignment({ maxDrift: ${duration(maxDriftMs)} })`;
  const emission = emitEveryMs === undefined ? ".emitOnEvent()" : `.emitEvery(${duration(emitEveryMs)})`;
  const place = replay.afterSource ? ", { afterSource: true }" : "";
  const lateness = allowedLatenessMs === undefined ? "" : `, { allowedLateness: ${duration(allowedLatenessMs)} }`;
  return [
    ...(reading.length > 0 ? [`.read({ ${reading.join(", ")} })`] : []),
    `.watermark(${generator}${idleness}${alignment}${emission}${place})`,
    ...(windowMs === undefined ? [] : [`.window(tumble(${duration(windowMs)})${lateness})`]),
  ];
}
