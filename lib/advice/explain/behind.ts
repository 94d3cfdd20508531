// The stretches in which the reader had not caught up, and what each is owed to.
import type { RestartInfo } from "../../plan/history.js";
import type { SourceInfo } from "../../tables/run.js";
import { downtimesOf, nameOfRestart, overlapMs, stallsOf, type Span } from "../../tables/waiting/history.js";
import { about, formatCount, instant } from "../../text/words.js";
import type { Evidence } from "./evidence.js";
import type { FixChange, Suspicion } from "./finding.js";
import { parallelismAt } from "./watermark-changes.js";

const LEAST_BACKLOG_MS = 5000;
const LEAST_EXCESS_MS = 30_000;
/** A reader at a limited pace is a record or two behind at any time. */
const SLACK_MS = 1000;
const DOWNSTREAM = "Speed up the operator or the sink that holds the job back.";

interface Stretch extends Span {
  readonly unread: number;
  readonly lagMs: number;
}

/** A stretch, and how its time was spent. */
interface Behind extends Stretch {
  readonly downMs: number;
  /** In which back pressure let a source read nothing. */
  readonly stalledMs: number;
  readonly readingMs: number;
  /** What it began with, if the reader had kept up until then. */
  readonly restart?: RestartInfo;
  readonly stall?: Span;
}

export function fallenBehind(evidence: Evidence): Suspicion[] {
  const isWholeJob = evidence.sources.length === evidence.run.info.sources.length;
  const stalled = evidence.sources.find((source) => stallsOf(source).length > 0);
  const slowed = evidence.sources.find(({ reading }) => reading?.backPressure === true);
  const all = stretchesOf(evidence)
    .map((stretch) => accountFor(evidence, stretch, stalled))
    .filter(({ from, to }) => to - from >= SLACK_MS && (isWholeJob || wasBehind(evidence, from, to)))
    .sort((a, b) => b.readingMs + b.stalledMs - (a.readingMs + a.stalledMs));
  const isLong = ({ readingMs, stalledMs }: Behind) => readingMs + stalledMs >= LEAST_BACKLOG_MS;
  const isPressed = (one: Behind) => (slowed || one.stall ? isLong(one) : one.stalledMs >= LEAST_BACKLOG_MS);
  const pressed = all.find(isPressed);
  const restarted = all.find(({ restart, readingMs }) => restart && !slowed && readingMs >= LEAST_BACKLOG_MS);
  const own = all.find(({ restart, stall }) => !restart && !stall);
  return [
    ...(pressed ? [backPressure(evidence, pressed, slowed ?? (stalled as SourceInfo))] : []),
    ...(restarted ? [catchUp(evidence, restarted)] : []),
    ...(own ? backlog(evidence, own, slowed !== undefined) : []),
  ];
}

function backPressure(evidence: Evidence, behind: Behind, source: SourceInfo): Suspicion {
  const first = stallsOf(source).find(({ to }) => to > behind.from);
  const from = Math.max(behind.from, first?.from ?? -Infinity);
  const who = evidence.run.info.sources.length > 1 ? source.name : "the source";
  const why = first
    ? `Back pressure let ${who} read nothing for ${about(behind.stalledMs)}, from ${instant(from)}.`
    : `Back pressure held each subtask of ${who} to ${formatCount(source.reading?.throughput ?? 0, "record")} a second.`;
  return {
    cause: "back-pressure",
    aspect: "pace",
    ...evidence.scope(source, evidence.of(source)),
    from,
    to: behind.to,
    symptom: `${why} ${describeBehind(behind)} ${DOWNSTREAM}`,
    changes: [],
    goal: "progress",
    isTimeless: true,
    otherwise: "",
  };
}

function catchUp(evidence: Evidence, behind: Behind): Suspicion {
  const { from, to, unread, readingMs } = behind;
  const restart = behind.restart as RestartInfo;
  const rescaled = restart.parallelism === undefined ? "" : `, at a parallelism of ${restart.parallelism}`;
  const isOpen = to === evidence.whole.to && evidence.unreadAt(to) > 0;
  const reading = isOpen
    ? `has read for ${about(readingMs)} and not caught up`
    : `took ${about(readingMs)} of reading to catch up`;
  return {
    cause: "restart",
    aspect: "catch-up",
    ...scopeOf(evidence),
    from,
    to,
    symptom: `After ${nameOfRestart(restart)}${rescaled}, the job ${reading}, with up to ${formatCount(unread, "record")} unread.`,
    changes: moreSubtasks(evidence, to),
    goal: "catch-up",
    isTimeless: true,
    otherwise: "It passes once the job has caught up. If it never does, the job needs more throughput.",
  };
}

function backlog(evidence: Evidence, behind: Behind, isSlowed: boolean): Suspicion[] {
  const { from, to, lagMs, readingMs } = behind;
  const { sources, boundMs, whole } = evidence;
  const isBackfill = sources.some(({ reading }) => reading?.kind === "backfill");
  const inflated = lagMs > boundMs + LEAST_EXCESS_MS && (isBackfill || lagMs < 86_400_000);
  // A backfill is meant to be behind, and back pressure has its own finding.
  const needsFix = isBackfill || isSlowed;
  const isNotable = readingMs >= LEAST_BACKLOG_MS || (from === whole.from && inflated);
  const isInTurn = sources.some(({ reading }) => !reading || reading.fetchSize !== undefined);
  if (needsFix ? !(inflated && isInTurn) : !isNotable) return [];
  const why = isInTurn ? "Event time races between two watermarks and partitions are read in turn, so the" : "The";
  const effect = inflated ? ` ${why} lag reached ${about(lagMs)}.` : "";
  return [
    {
      cause: "backlog",
      ...scopeOf(evidence),
      from,
      to,
      symptom: describeBehind(behind) + effect,
      changes: needsFix ? [] : [...moreSubtasks(evidence, to), { kind: "on-event" }],
      goal: "catch-up",
      weighsAlignment: inflated && sources[0].partitions > 1,
      needsFix,
      isTimeless: true,
      otherwise: "It passes once the job has caught up. If it never does, the job needs more throughput.",
    },
  ];
}

function scopeOf(evidence: Evidence) {
  return evidence.scope(evidence.sources.length === 1 ? evidence.sources[0] : null, evidence.partitions);
}

function moreSubtasks({ run, sources: [source] }: Evidence, timeMs: number): FixChange[] {
  const { partitions } = source;
  return parallelismAt(run, source, timeMs) < partitions ? [{ kind: "parallelism", parallelism: partitions }] : [];
}

function describeBehind({ from, to, unread, downMs }: Behind): string {
  const down = downMs > 0 ? ` It was down for ${about(downMs)} of that.` : "";
  return `The job was behind the topic for ${about(to - from)}, with up to ${formatCount(unread, "record")} unread.${down}`;
}

function accountFor({ run: { info } }: Evidence, stretch: Stretch, stalled: SourceInfo | undefined): Behind {
  const begins = ({ from, to }: Span) =>
    stretch.from >= from - SLACK_MS && stretch.from <= to + SLACK_MS && stretch.to >= from;
  const downtimes = downtimesOf(info);
  const stalls = stallsOf(stalled);
  const restart = info.restarts?.[downtimes.findIndex(begins)];
  const stall = restart ? undefined : stalls.find(begins);
  // Nothing is sampled while nothing happens, so the first sample may come at the end of either.
  const from = Math.max(info.start, restart?.at ?? stall?.from ?? stretch.from);
  const span = { from, to: stretch.to };
  const downMs = overlapMs(span, downtimes);
  const within = stalls.map((one) => ({ from: Math.max(one.from, from), to: Math.min(one.to, span.to) }));
  const stalledMs = within.reduce((sum, one) => sum + Math.max(0, one.to - one.from) - overlapMs(one, downtimes), 0);
  return { ...stretch, from, downMs, stalledMs, readingMs: span.to - from - downMs - stalledMs, restart, stall };
}

function stretchesOf({ lag: { processingTime, consumerLag, eventTimeLag } }: Evidence): Stretch[] {
  const stretches: Stretch[] = [];
  for (let sample = 0; sample < processingTime.length; sample++) {
    if (!(consumerLag[sample] > 0)) continue;
    const from = processingTime[sample];
    let unread = 0;
    let lagMs = 0;
    for (; ; sample++) {
      unread = Math.max(unread, consumerLag[sample]);
      lagMs = Math.max(lagMs, eventTimeLag[sample] || 0);
      if (consumerLag[sample] === 0 || sample === processingTime.length - 1) break;
    }
    stretches.push({ from, to: processingTime[sample], unread, lagMs });
  }
  return stretches;
}

/** `run.lag` counts the unread records of the whole job, so a branch has to show that some were its own. */
function wasBehind({ records: { arrivalTime, processingTime } }: Evidence, from: number, to: number): boolean {
  const middle = (from + to) / 2;
  for (let row = 0; row < arrivalTime.length; row++)
    if (arrivalTime[row] < middle && processingTime[row] > middle) return true;
  return false;
}
