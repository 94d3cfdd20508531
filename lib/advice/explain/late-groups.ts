import { SOURCE_WATERMARK } from "../../plan/strategy.js";
import type { SourceInfo } from "../../tables/run.js";
import { restoreOf } from "../../tables/waiting/history.js";
import { formatCount, percent } from "../../text/words.js";
import type { Evidence } from "./evidence.js";
import { describeLateFilter, hasFilteredLate } from "./late-filter.js";
import type { PartitionEvidence } from "./partition-evidence.js";

/**
 * Why a record was late: its own out-of-orderness, or a watermark that ran ahead of its partition. That happens if the
 * partition was idle in a pause, idle while its records waited for a fetch, not yet discovered, or mixed with others.
 */
export type Blame = "own" | "paused" | "starved" | "undiscovered" | "mixed";

/**
 * One source's late records, by whose fault. Those that met the final watermark have causes of their own, and the run
 * does not show what made a watermark that came from another job's savepoint.
 */
export function lateGroups(evidence: Evidence, source: SourceInfo): Record<Blame, LateGroup> {
  const { late, dropped, watermark } = evidence.records;
  const filters = hasFilteredLate(evidence.run, source.name);
  const restored = restoreOf(evidence.run.info)?.watermark ?? -Infinity;
  const group = () => new LateGroup(evidence, source, filters);
  const groups = { own: group(), paused: group(), starved: group(), undiscovered: group(), mixed: group() };
  for (let row = 0; row < late.length; row++) {
    // The filter goes by its own subtask's watermark, which may be ahead of the one that an operator has.
    const isLate = late[row] === 1 || (filters && dropped[row] === 1);
    const hasOtherCause = watermark[row] === Infinity || watermark[row] <= restored;
    const one = isLate && !hasOtherCause && evidence.partitions[evidence.slotOf[row]];
    if (one && one.source === source) groups[blameFor(evidence, one, row)].add(one, row);
  }
  return groups;
}

/**
 * Whether a record's lateness is its own. It is not if the watermark was further above what its partition warranted
 * than both the bound and the record's excess over that.
 */
export function isOwnFault({ bound, generator }: SourceInfo, outOfOrderness: number, lateByMs: number): boolean {
  const allowedMs = bound ?? (generator === "adaptive" ? SOURCE_WATERMARK.minMs : 0);
  const excessMs = outOfOrderness - allowedMs;
  const isPulledAhead = lateByMs - excessMs > Math.max(excessMs, allowedMs);
  return excessMs > 0 && !isPulledAhead;
}

function blameFor(evidence: Evidence, one: PartitionEvidence, row: number): Blame {
  const { eventTime, arrivalTime, processingTime, watermark, outOfOrderness } = evidence.records;
  if (isOwnFault(one.source, outOfOrderness[row], watermark[row] - eventTime[row])) return "own";
  if (arrivalTime[row] < one.discoveredAt) return "undiscovered";
  if (one.source.afterSource) return "mixed";
  const idle = one.idleBefore(processingTime[row]);
  if (!idle) return one.discoveredAt === -Infinity ? "own" : "undiscovered";
  const next = evidence.firstReadFrom(one, idle.from) ?? row;
  // It waited for much of its timeout. A record that has arrived but is not committed is not among the unread.
  const halfway = idle.from - (one.source.idleTimeout ?? 0) / 2;
  const wasWaiting = arrivalTime[next] < halfway && evidence.unreadAt(halfway) > 0 && evidence.unreadAt(idle.from) > 0;
  return wasWaiting ? "starved" : "paused";
}

export class LateGroup {
  late = 0;
  dropped = 0;
  /** The most that a record was behind the watermark. */
  worstMs = 0;
  /** When the first and the last were read. */
  from = Infinity;
  to = -Infinity;
  /** Of these, the readings of a record that had been read before a failover. */
  readonly repeats = { late: 0, dropped: 0 };
  private readonly members = new Set<PartitionEvidence>();

  constructor(
    private readonly evidence: Evidence,
    private readonly source: SourceInfo,
    readonly isFiltered: boolean,
  ) {}

  get partitions(): PartitionEvidence[] {
    return this.evidence.of(this.source).filter((one) => this.members.has(one));
  }

  /** All the source's records, a second reading too. */
  private get total(): number {
    const { partitions, slotOf } = this.evidence;
    let total = 0;
    for (let row = 0; row < slotOf.length; row++) if (partitions[slotOf[row]].source === this.source) total++;
    return total;
  }

  add(partition: PartitionEvidence, row: number): void {
    const { processingTime, dropped, watermark, eventTime } = this.evidence.records;
    this.members.add(partition);
    this.late++;
    this.dropped += dropped[row];
    this.repeats.late += this.evidence.isRepeat[row];
    this.repeats.dropped += this.evidence.isRepeat[row] * dropped[row];
    if (watermark[row] - eventTime[row] > this.worstMs) this.worstMs = watermark[row] - eventTime[row];
    this.from = Math.min(this.from, processingTime[row]);
    this.to = processingTime[row];
  }

  /** The part of a suspicion that says where and when it applies, and what was lost. `why` is whole sentences. */
  report(why: string) {
    const { evidence, source, late, dropped, repeats, from, to } = this;
    const lost = dropped > 0 ? `, and ${formatCount(dropped, "was", "were")} dropped` : "";
    const again =
      repeats.late > 0 ? ` That counts ${formatCount(repeats.late)} that a failover read a second time.` : "";
    const filtered = this.isFiltered ? ` ${describeLateFilter(source.name)}.` : "";
    const symptom = `${why} ${formatCount(late, "record")} (${percent(late / this.total, 2)}) came late${lost}.${again}${filtered}`;
    return { ...evidence.scope(source, this.partitions), from, to, symptom, goal: "completeness" } as const;
  }
}
