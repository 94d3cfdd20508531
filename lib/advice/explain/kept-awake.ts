// Back pressure stops the idle clocks, so a silent partition holds the watermark for longer than its timeout.
import type { SourceInfo } from "../../tables/run.js";
import { firstRowFrom, overlapMs, restartBeforeRead, stallsOf, type Span } from "../../tables/waiting/history.js";
import { about } from "../../text/words.js";
import type { Evidence } from "./evidence.js";
import type { Suspicion } from "./finding.js";
import type { PartitionEvidence } from "./partition-evidence.js";
import { idleTimeoutAt, LEAST_STALL_MS } from "./long-silence.js";

/** A stretch in which one partition, or one subtask without any, held the watermark in one place. */
interface Standstill extends Span {
  readonly partition: PartitionEvidence | undefined;
  readonly subtask: number;
  readonly wasBehind: boolean;
}

export function keptAwake(evidence: Evidence, source: SourceInfo): Suspicion[] {
  const { idleTimeout, reading } = source;
  if (idleTimeout === undefined || !reading?.backPressure || source.afterSource) return [];
  const isPressed = (one: Standstill) =>
    reading.backPressure === true ? one.wasBehind : overlapMs(one, stallsOf(source)) >= LEAST_STALL_MS;
  const all = standstillsOf(evidence, source, idleTimeout + LEAST_STALL_MS).filter(
    (one) => isPressed(one) && wasSilent(evidence, one, idleTimeoutAt(evidence, source, one.to)),
  );
  if (all.length === 0) return [];
  const { from, to, partition, subtask } = all.reduce((a, b) => (b.to - b.from > a.to - a.from ? b : a));
  const of = evidence.run.info.sources.length > 1 ? ` of ${source.name}` : "";
  const who = partition ? `${evidence.name([partition])} was silent` : `Subtask ${subtask}${of} had no partition`;
  return [
    {
      cause: "back-pressure",
      aspect: "idleness",
      ...evidence.scope(source, partition ? [partition] : []),
      from,
      to,
      symptom:
        `${who}, and held the watermark for ${about(to - from)}, though the idle timeout is ${about(idleTimeoutAt(evidence, source, to))}. ` +
        "Time under back pressure does not count towards that timeout. Relieve the back pressure, or have the " +
        "producer write to every partition, if only a heartbeat.",
      changes: [],
      goal: "progress",
      otherwise: "",
      accountsFor: ["idle-partition", "idle-subtask", "no-data"],
    },
  ];
}

/** Whether others were read while it had nothing. A partition that waits for its fetch is rightly kept awake. */
function wasSilent(evidence: Evidence, { from, to, partition }: Standstill, timeoutMs: number): boolean {
  const { processingTime, arrivalTime } = evidence.records;
  const readSince = (timeMs: number) => firstRowFrom(processingTime, to + 1) - firstRowFrom(processingTime, timeMs);
  if (to - from < timeoutMs + LEAST_STALL_MS || readSince(from + timeoutMs) === 0) return false;
  if (!partition) return true;
  const { reading, partitions } = partition.source;
  const next = evidence.firstReadFrom(partition, from + 1);
  if (next === undefined)
    return evidence.unreadAt(evidence.whole.to) === 0 || readSince(from) > 2 * partitions * (reading?.fetchSize ?? 0);
  if (processingTime[next] < from + timeoutMs + LEAST_STALL_MS) return false;
  // With no fetches, records are read in the order that they arrived.
  const last = evidence.lastReadBefore(partition, from + 1);
  const silentSince = reading?.fetchSize === undefined ? arrivalTime[last ?? 0] : from;
  return arrivalTime[next] - silentSince >= timeoutMs + LEAST_STALL_MS;
}

function standstillsOf(evidence: Evidence, source: SourceInfo, leastMs: number): Standstill[] {
  const { processingTime, watermark, heldBy, consumerLag } = evidence.lag;
  const { lag, info } = evidence.run;
  const [sourceOf, subtaskOf] = ["heldBySource", "heldBySubtask"].map((name) => lag.getter(name));
  const isSame = (a: number, b: number): boolean =>
    Object.is(watermark[a], watermark[b]) &&
    Object.is(heldBy[a], heldBy[b]) &&
    subtaskOf(a) === subtaskOf(b) &&
    sourceOf(a) === sourceOf(b) &&
    restartBeforeRead(info, processingTime[a]) === restartBeforeRead(info, processingTime[b]);
  const standstills: Standstill[] = [];
  for (let first = 0, last = 0; first < processingTime.length; first = ++last) {
    let behind = 0;
    for (; last + 1 < processingTime.length && isSame(first, last + 1); last++) if (consumerLag[last] > 0) behind++;
    const from = Math.max(
      processingTime[first],
      restartBeforeRead(info, processingTime[first])?.resumedAt ?? -Infinity,
    );
    const to = processingTime[last];
    if (to - from < leastMs || sourceOf(first) !== source.name) continue;
    const partition = evidence.of(source)[heldBy[first]] as PartitionEvidence | undefined;
    standstills.push({
      from,
      to,
      partition,
      subtask: subtaskOf(first) as number,
      wasBehind: 2 * behind > last - first,
    });
  }
  return standstills;
}
