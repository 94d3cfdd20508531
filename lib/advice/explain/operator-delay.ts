import type { Hold, Share } from "../../tables/waiting/hold.js";
import { holdsRows } from "../../tables/waiting/job-graph.js";
import { describeShare, describeUnseen, nameOf } from "../../tables/waiting/words.js";
import type { Evidence } from "./evidence.js";
import type { FixChange, Suspicion } from "./finding.js";

const ALWAYS_NOTABLE_MS = 60_000;
const LEAST_NOTABLE_MS = 10_000;

/** Whether the sources' watermark is high enough for what waits, and only the operators on the way keep it from there. */
export function isHeldByOperators({ shares, upstream, neededMs }: Hold): boolean {
  return shares.length > 0 && neededMs !== Infinity && upstream.watermark >= neededMs;
}

/** Operators that send on a lower watermark than they get, to one that makes rows wait for it. */
export function operatorDelay(evidence: Evidence): Suspicion[] {
  const { hold } = evidence;
  const base = { cause: "operator-delay", ...evidence.scope(null, []), goal: "progress" } as const;
  if (hold.isUnseen) return [{ ...base, symptom: describeUnseen(), changes: [], otherwise: "" }];
  if (!holdsRows(hold.operator)) return [];
  const blocks = isHeldByOperators(hold) && !evidence.hasResults;
  const first = hold.operator.pending.at(0);
  const windowMs = first?.isWindow ? first.end - first.start : 0;
  return hold.shares.flatMap((share): Suspicion | Suspicion[] => {
    if (share.operator.kind === "mini-batch") return batchDelay(evidence, share).map((one) => ({ ...base, ...one }));
    // An assigner's share swings with each row, so its bound decides.
    const delayMs = Math.min(share.ms, share.operator.watermarkDelay ?? 0);
    const isNotable = delayMs >= ALWAYS_NOTABLE_MS || (delayMs >= LEAST_NOTABLE_MS && (blocks || delayMs > windowMs));
    if (delayMs <= 0 || !(isNotable || blocks)) return [];
    const effect = `so every result of ${nameOf(hold.operator)} comes that much later${evidence.waiting}`;
    return {
      ...base,
      ...remediesFor(share),
      operator: share.operator.id,
      lastResort: !isNotable,
      symptom: `${describeShare(share)}, ${effect}.`,
    };
  });
}

/** A mini-batch delays no result that falls due at the end of one of its intervals, however far it trails. */
function batchDelay({ hold, hasResults, waiting }: Evidence, share: Share) {
  const { id, watermarkDelay } = share.operator;
  const isInTheWay = isHeldByOperators(hold);
  const isLong = (watermarkDelay ?? 0) >= LEAST_NOTABLE_MS;
  const isNotable = isInTheWay ? isLong || !hasResults : isLong && hold.upstream.neededMs > hold.neededMs;
  if (!isNotable) return [];
  const symptom = `${describeShare(share)}, so results of ${nameOf(hold.operator)} wait for the end of that interval${waiting}.`;
  const remedy =
    "Lower 'table.exec.mini-batch.allow-latency', or make it divide the length of the windows, or switch mini-batch off.";
  return [{ operator: id, symptom: `${symptom} ${remedy}`, changes: [], otherwise: "" }];
}

function remediesFor({ operator }: Share): { changes: FixChange[]; otherwise: string } {
  if (operator.kind === "assigner") {
    return {
      changes: [{ kind: "bound", boundMs: 0 }],
      otherwise: "Remove this assigner: the rows that reach it already have a watermark.",
    };
  }
  return {
    changes: [],
    otherwise:
      "Flink delays a join's watermark by the wider side of its interval, since it may yet emit a row that old. " +
      "Narrow the interval, or aggregate before the join.",
  };
}
