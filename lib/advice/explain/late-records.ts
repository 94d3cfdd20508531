import { forwardsWhenIdle } from "../../plan/confluent.js";
import { describesFixedDefault, describesSqlBound } from "../../plan/describe.js";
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
  const { late, dropped, eventTime, watermark, outOfOrderness, processingTime } = evidence.records;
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
    group.add(one, processingTime[row], dropped[row], watermark[row] - eventTime[row]);
  }
  const total = evidence.of(source).reduce((sum, { rows }) => sum + rows.length, 0);
  const filtered = filters ? ` ${describeLateFilter(source.name)}.` : "";
  const suspicion = (
    group: Group,
    cause: Suspicion["cause"],
    why: string,
    changes: readonly FixChange[],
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
    const { changes, otherwise } = remediesForMixing(source, mixed.worstMs);
    found.push(suspicion(mixed, "watermark-after-source", why, changes, otherwise));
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

/** In SQL it is the connector that decides where watermarks are made, and not the user. */
function remediesForMixing(source: SourceInfo, worstMs: number): Pick<Suspicion, "changes" | "otherwise"> {
  const { strategy, generator, bound, partitions, parallelism } = source;
  if (generator !== "expression" && !describesSqlBound(strategy))
    return { changes: [{ kind: "in-source" }], otherwise: "Assign them in the source, per partition." };
  const changes: FixChange[] = [];
  if (bound !== null) changes.push({ kind: "bound", boundMs: roundUp(bound + worstMs + 1) });
  if (parallelism < partitions) changes.push({ kind: "parallelism", parallelism: partitions });
  return {
    changes,
    otherwise:
      "This table's connector makes none for each partition, so the bound has to cover how far apart they are.",
  };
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
  /** The most that a record was behind the watermark. */
  worstMs = 0;
  from = Infinity;
  to = -Infinity;

  add(partition: PartitionEvidence, timeMs: number, dropped: number, lateByMs: number): void {
    this.partitions.add(partition);
    this.late++;
    this.dropped += dropped;
    if (lateByMs > this.worstMs) this.worstMs = lateByMs;
    this.from = Math.min(this.from, timeMs);
    this.to = Math.max(this.to, timeMs);
  }
}
