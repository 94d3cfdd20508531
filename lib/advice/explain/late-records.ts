import { forwardsWhenIdle } from "../../plan/confluent.js";
import { describesFixedDefault } from "../../plan/describe.js";
import { SOURCE_WATERMARK } from "../../plan/strategy.js";
import type { SourceInfo } from "../../tables/run.js";
import { about, formatCount, percent } from "../../text/words.js";
import { formatDuration } from "../../time/format.js";
import type { Evidence } from "./evidence.js";
import type { FixChange, Suspicion } from "./finding.js";
import { describeLateFilter, hasFilteredLate } from "./late-filter.js";
import { highest, type PartitionEvidence } from "./partition-evidence.js";
import { fittingBound } from "./strategy.js";
import { roundUp } from "./words.js";

const TOLERATED = { late: 0.01, dropped: 0.005, adaptive: 0.075 };

/** Late records, by whose fault: their own out-of-orderness, or a watermark that other partitions pulled ahead. */
export function lateRecords(evidence: Evidence, source: SourceInfo): Suspicion[] {
  const { late, dropped, outOfOrderness, processingTime } = evidence.records;
  const allowedMs = source.bound ?? (source.generator === "adaptive" ? SOURCE_WATERMARK.minMs : 0);
  const [own, idle, mixed] = [new Group(), new Group(), new Group()];
  const filters = hasFilteredLate(evidence.run, source.name);
  for (let row = 0; row < late.length; row++) {
    // The filter goes by its own subtask's watermark, which may be ahead of the one that an operator has.
    const isLate = late[row] === 1 || (filters && dropped[row] === 1);
    const one = isLate && evidence.partitions[evidence.slotOf[row]];
    if (!one || one.source !== source) continue;
    const wasIdle = one.idleAt.length > 0 && one.idleAt[0] <= processingTime[row];
    const group = outOfOrderness[row] > allowedMs ? own : source.afterSource ? mixed : wasIdle ? idle : own;
    group.add(one, processingTime[row], dropped[row]);
  }
  const total = evidence.of(source).reduce((sum, { rows }) => sum + rows.length, 0);
  const filtered = filters ? ` ${describeLateFilter(source.name)}.` : "";
  const suspicion = (
    group: Group,
    cause: Suspicion["cause"],
    why: string,
    changes: FixChange[],
    otherwise: string,
  ): Suspicion => {
    const lost =
      group.dropped > 0 ? `, and ${formatCount(group.dropped)} ${group.dropped > 1 ? "were" : "was"} dropped` : "";
    const symptom = `${why} ${formatCount(group.late, "record")} (${percent(group.late / total, 2)}) came late${lost}.${filtered}`;
    return {
      cause,
      ...evidence.scope(source, [...group.partitions]),
      from: group.from,
      to: group.to,
      symptom,
      changes,
      goal: "completeness",
      otherwise,
    };
  };

  const found: Suspicion[] = [];
  if (idle.late > 0) {
    const woken = evidence.of(source).filter((one) => idle.partitions.has(one));
    const pauseMs = highest("longestPauseMs", woken);
    const forwarded = forwardsWhenIdle(evidence.run.info) ? " forwarded the latest event time," : "";
    const why = `${evidence.name(woken)} went idle during a pause of up to ${about(pauseMs)},${forwarded} and woke behind a watermark that had moved on.`;
    found.push(
      suspicion(
        idle,
        "false-idleness",
        why,
        [{ kind: "idleness", timeoutMs: roundUp(pauseMs * 1.1) }],
        "Use no idle timeout, or have the producer send heartbeats.",
      ),
    );
  }
  if (mixed.late > 0) {
    const why =
      "Watermarks are assigned after the source, where partitions are mixed, so the partition furthest ahead sets them.";
    found.push(
      suspicion(
        mixed,
        "watermark-after-source",
        why,
        [{ kind: "in-source" }],
        "Assign them in the source, per partition.",
      ),
    );
  }
  const tooMany =
    source.generator === "adaptive"
      ? own.late > TOLERATED.adaptive * total
      : own.late > TOLERATED.late * total || own.dropped > TOLERATED.dropped * total;
  if (tooMany) {
    const why = `Records are up to ${about(highest("worstOutOfOrderness", evidence.of(source)))} out of order, ${describeAllowance(source)}.`;
    found.push(
      suspicion(
        own,
        "aggressive-strategy",
        why,
        [fittingBound(evidence, source)],
        filters
          ? `Read them from \`${source.name}$late\`, or let them pass through.`
          : "Allow lateness, or send late records to a side output.",
      ),
    );
  }
  return found;
}

function describeAllowance({ bound, strategy }: SourceInfo): string {
  if (bound === null) return "more than the strategy allows for";
  if (describesFixedDefault(strategy))
    return `and Confluent's SOURCE_WATERMARK() has allowed a fixed ${formatDuration(bound)} since March 2026`;
  return `and the bound is ${formatDuration(bound)}`;
}

class Group {
  readonly partitions = new Set<PartitionEvidence>();
  late = 0;
  dropped = 0;
  from = Infinity;
  to = -Infinity;

  add(partition: PartitionEvidence, timeMs: number, dropped: number): void {
    this.partitions.add(partition);
    this.late++;
    this.dropped += dropped;
    this.from = Math.min(this.from, timeMs);
    this.to = Math.max(this.to, timeMs);
  }
}
