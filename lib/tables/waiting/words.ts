import type { RestartInfo } from "../../plan/history.js";
import { SOURCE_WATERMARK } from "../../plan/strategy.js";
import { about, formatCount, instant, listed } from "../../text/words.js";
import { formatDuration } from "../../time/format.js";
import type { GeneratorRow } from "../sources.js";
import { nameOfRestart, stallsOf } from "./history.js";
import { isHeldByBatch, type DelaySplit, type Hold, type Share } from "./hold.js";
import { sourcesOf, type JobNode } from "./job-graph.js";

/** SQL has rows, and the DataStream API records. */
export type Noun = "row" | "record";

/** A node in a sentence. */
export function nameOf({ kind, name }: JobNode): string {
  return kind === "source" ? `\`${name}\`` : `the ${name}`;
}

export function capitalized(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** How far a watermark is from the one that is needed. */
export function describeGap({ watermark, neededMs, restart }: Hold): string {
  if (watermark === -Infinity)
    return restart ? `There has been none since ${nameOfRestart(restart)}.` : "There is none yet.";
  return `It is at ${instant(watermark)}, ${formatDuration(neededMs - watermark)} short.`;
}

export function describeShare({ operator, ms }: Share): string {
  const name = capitalized(nameOf(operator));
  if (operator.kind === "mini-batch") {
    const now = ms > 0 ? `, and now holds it back by ${about(ms)}` : "";
    return `${name} lets the watermark through once in each ${about(operator.watermarkDelay ?? 0)} of event time${now}`;
  }
  if (operator.kind !== "assigner") return `${name} holds the watermark back by ${about(ms)}`;
  return `${name} makes a new watermark, which is ${about(Math.abs(ms))} ${ms < 0 ? "ahead of" : "behind"} the one before it`;
}

/** The parts of a delay, in the order that they arise. */
export function describeParts({ shares, boundMs, skewMs, emissionMs }: DelaySplit): string {
  return listed([
    `${formatDuration(boundMs)} of bound`,
    `${formatDuration(skewMs)} of skew`,
    `${formatDuration(emissionMs)} of emission`,
    ...shares.map(({ operator, ms }) => `${formatDuration(ms)} in ${nameOf(operator)}`).reverse(),
  ]);
}

/** How far the watermark is behind the data, and why. A watermark that is ahead of the data has no such parts. */
export function describeLag({ split }: Hold): string[] {
  if (!split || split.totalMs <= 0 || Math.min(split.boundMs, split.skewMs) < 0) return [];
  return [`The watermark is ${formatDuration(split.totalMs)} behind the highest event time: ${describeParts(split)}.`];
}

export function nameOfHolder({ partition, subtask }: GeneratorRow, origin: JobNode): string {
  return `${partition === null ? `subtask ${subtask}` : `partition ${partition}`} of ${nameOf(origin)}`;
}

export function describeUnseen(): string {
  return (
    "The first operator's watermark has passed a window that has not fired, so an operator between the two holds the " +
    "watermark back. This run was saved without its operators: run the job again to see which."
  );
}

export function describeDown({ resumedAt }: RestartInfo, nowMs: number): string {
  return `The job is down, and resumes in ${formatDuration(resumedAt - nowMs)}.`;
}

/** That nothing more needs to come, if that is so. */
export function describeRelease({ releasedAt, generator, upstream }: Hold, nowMs: number, noun: Noun): string[] {
  if (releasedAt === Infinity) return [];
  const waitMs = formatDuration(releasedAt - nowMs);
  const needsIdleness = generator !== null && (generator.warranted ?? -Infinity) < upstream.neededMs;
  const why = needsIdleness
    ? `what holds the watermark back goes idle within ${waitMs}`
    : `the ${noun}s that were read warrant that watermark, and it is emitted within ${waitMs}`;
  return [`Only the clock has to move: ${why}.`];
}

/** What holds a watermark back, from the operators on the way to the partition where it starts. */
export function describeHold(hold: Hold, nowMs: number, noun: Noun): string[] {
  const { shares, upstream, origin, restart, isDown } = hold;
  if (restart && isDown) return [describeDown(restart, nowMs)];
  const sentences = shares.map((share) => `${describeShare(share)}.`);
  if (shares.length > 0 && upstream.neededMs !== Infinity)
    sentences.push(`So the watermark of ${nameOf(origin)} has to reach ${instant(upstream.neededMs)}.`);
  if (hasNoTimer(origin)) return [...sentences, describeNoTimer(origin)];
  const release = describeRelease(hold, nowMs, noun);
  if (release.length > 0) return [...sentences, ...describeLack(hold, noun), ...release];
  if (isHeldByBatch(hold))
    return [...sentences, `No partition holds it back: a newer ${noun} has to end the mini-batch's interval.`];
  const coming =
    hold.generator?.kind === "none" ? [] : [...describeComing(origin, nowMs, noun), ...describePressure(hold, nowMs)];
  return [...sentences, describeHolder(hold, noun), ...coming];
}

/** A generator that emits on events is never behind what it warrants, so one that is, and has no turn, lacks its timer. */
export function hasNoTimer({ kind, generators }: JobNode): boolean {
  const isStuck = ({ emitsAt, warranted, watermark }: GeneratorRow) =>
    emitsAt === null && warranted !== null && watermark === null;
  return kind === "source" && generators.some(isStuck);
}

function describeNoTimer(origin: JobNode): string {
  return (
    `${capitalized(nameOf(origin))} emits no watermark, because the interval 'pipeline.auto-watermark-interval' is 0. ` +
    "Set it to 200 ms, or give the table 'scan.watermark.emit.strategy' = 'on-event'."
  );
}

/** Of a holder that has had nothing at all. */
function describeLack(hold: Hold, noun: Noun): string[] {
  const { generator, origin } = hold;
  if (generator?.records !== 0) return [];
  const isSpare = generator.partition === null && origin.kind === "source";
  return [
    `It is held back because ${nameOfHolder(generator, origin)} ${isSpare ? "has no partition" : `has had no ${noun}${sinceRestart(hold)}`}.`,
  ];
}

function sinceRestart({ restart }: Hold): string {
  return restart ? " since the job restarted" : "";
}

function describeHolder(hold: Hold, noun: Noun): string {
  const { generator, origin, upstream, needsRecords } = hold;
  if (!generator) {
    const idle = `Every ${origin.kind === "source" ? "partition" : "subtask"} of ${nameOf(origin)} is idle`;
    return needsRecords ? `${idle}: only a newer ${noun} can move it.` : `${idle}.`;
  }
  if (generator.kind === "none") return `${capitalized(nameOf(origin))} makes no watermarks.`;
  const holder = nameOfHolder(generator, origin);
  const [lack] = describeLack(hold, noun);
  if (lack) return `${lack} ${remedyForLack(hold, generator, noun)}`;
  if (generator.records !== null && generator.highestEventTime === null)
    return `It is held back because the rowtime is NULL in every ${noun} that ${holder} has had${sinceRestart(hold)}.`;
  if (generator.warmingUp) {
    const [{ marginMs, records }] = SOURCE_WATERMARK.warmUp;
    const rule = `stays ${formatDuration(marginMs)} behind until a partition has had more than ${formatCount(records, noun)}`;
    return `SOURCE_WATERMARK() ${rule}, and ${holder} has had ${generator.records}${sinceRestart(hold)}.`;
  }
  const cannotSay = generator.kind === "custom" || (generator.warranted ?? -Infinity) >= upstream.neededMs;
  if (cannotSay) return `The furthest behind is ${holder}.`;
  if (generator.idleAt === null && !hold.isIdlenessUnknown)
    return `It is held back by ${holder}, which needs a newer ${noun}.`;
  if (needsRecords) return `The furthest behind is ${holder}, and only a newer ${noun} can move it that far.`;
  return `It is held back by ${holder}, until that gets a newer ${noun} or goes idle.`;
}

function remedyForLack(
  { origin, needsRecords, isIdlenessUnknown }: Hold,
  { partition, idleAt }: GeneratorRow,
  noun: Noun,
): string {
  if (isIdlenessUnknown) return "Its idle timeout has not run out.";
  if (idleAt !== null)
    return needsRecords ? `It will go idle, and even then a newer ${noun} is needed.` : "It will go idle.";
  if (partition === null && origin.kind === "source") return "Lower the parallelism, or set an idle timeout.";
  return "It needs one, or an idle timeout.";
}

/** Of a source that is back-pressured now. */
export function describePressure({ source, origin }: Hold, nowMs: number): string[] {
  if (!source) return [];
  const stall = stallsOf(source).find(({ from, to }) => from <= nowMs && nowMs < to);
  const hasTimeout = source.idleTimeout !== undefined;
  if (stall) {
    const clocks = hasTimeout ? ", and its idle timeouts stand still" : "";
    return [`Back pressure has let \`${source.name}\` read nothing since ${instant(stall.from)}${clocks}.`];
  }
  const isSlowed = source.reading?.backPressure === true && sourcesOf(origin).some(({ reader }) => reader?.unread);
  if (!isSlowed) return [];
  return [`Back pressure sets the pace of \`${source.name}\`${hasTimeout ? ", and slows its idle timeouts" : ""}.`];
}

/** Records that are already on their way. */
function describeComing(origin: JobNode, nowMs: number, noun: Noun): string[] {
  const { unread = 0, nextReadAt = null, endless = false } = origin.reader ?? {};
  if (unread > 0) return [`${capitalized(nameOf(origin))} has ${formatCount(unread, `unread ${noun}`)}.`];
  if (nextReadAt === null) return endless ? [`${capitalized(nameOf(origin))} is still being written.`] : [];
  if (nextReadAt <= nowMs) return [`${capitalized(nameOf(origin))} has more ${noun}s to read.`];
  return [`The next ${noun} of ${nameOf(origin)} is due in ${formatDuration(nextReadAt - nowMs)}.`];
}
