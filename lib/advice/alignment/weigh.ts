// The one judge of alignment. `explain` and `tune` both ask it, so they give the same drift or none.
import type { Execution } from "../../engine/execute.js";
import { applyChange, type Change } from "../../plan/edits.js";
import { isStateful, usesEventTime } from "../../plan/kinds.js";
import { nodesOf, sourcesOf, type Plan } from "../../plan/plan.js";
import { Measures } from "../../tables/measure.js";
import type { Run } from "../../tables/run.js";
import { isBackfill } from "../backfill/set-up.js";
import { peakOf, rerun } from "../rerun.js";
import { peakBuffered } from "./buffered.js";
import { tradeOf, type Trade } from "./trade.js";
import { describeAdvice, describeRefusal } from "./words.js";

/** A drift that saves enough state for the time that it costs. */
export interface AlignmentAdvice extends Trade {
  /** The most records that were ahead of the watermark at one time, with this drift. */
  readonly buffered: number;
  /** The same with no alignment. */
  readonly bufferedWithout: number;
  readonly lateFraction: number;
  readonly droppedFraction: number;
}

export interface AlignmentVerdict {
  readonly advice: AlignmentAdvice | null;
  /** The reason for either verdict, as a sentence. */
  readonly summary: string;
}

const DRIFTS_MS = [3_600_000, 900_000, 300_000, 60_000, 20_000, 5000];
const WORTHWHILE_SAVING = 0.25;
/** Real jobs that were aligned on a backfill held up to 1.6 times the state that the engine gives (docs/field.md). */
const WORTHWHILE_ON_BACKFILL = 0.4;
const NOTICEABLE_SAVING = 0.1;
const NEAR_BEST = 0.9;
/** How many times as long catching up may take, for the bytes that it saves. */
const PRICES = [
  { savedBytes: 100_000_000, slowdown: 10 },
  { savedBytes: 100_000, slowdown: 2 },
  { savedBytes: 0, slowdown: 1.25 },
];
const HIGHEST_SLOWDOWN = PRICES[0].slowdown;

const saved = (trade: Trade): number => trade.stateBytesWithout - trade.stateBytes;
const saves = (trade: Trade, share: number): boolean => saved(trade) > share * trade.stateBytesWithout;
const isWithin = (trade: Trade, slowdown: number): boolean => trade.catchUp <= slowdown * trade.catchUpWithout;

function isAffordable(trade: Trade): boolean {
  return PRICES.some(({ savedBytes, slowdown }) => saved(trade) >= savedBytes && isWithin(trade, slowdown));
}

/** The widest drift that saves nearly as much state as any, among those that are worth the time they cost. */
export function weighAlignment(plan: Plan, execution: Execution): AlignmentVerdict {
  const nodes = nodesOf(plan);
  const none = (summary: string): AlignmentVerdict => ({ advice: null, summary });
  if (nodes.some(({ kind }) => kind === "assigner")) return none("Alignment needs watermarks in the source.");
  const isStateless = !nodes.some(isStateful);
  if (!isStateless && !nodes.some(usesEventTime))
    return none("Alignment saves no state, as no operator waits for the watermark.");
  const job = isStateless ? sorted(plan) : plan;

  // A bound changes nothing about the order of reading. Leaving it out gives a job the same drift before it is tuned
  // and after.
  const trades = tradesOf(applyChange(job, { kind: "bound", boundMs: 0 }, execution.platform), execution);
  const share = isBackfill(plan) ? WORTHWHILE_ON_BACKFILL : WORTHWHILE_SAVING;
  const worthwhile = trades.filter((trade) => saves(trade, share));
  const affordable = worthwhile.filter(isAffordable);
  const best = Math.max(...affordable.map(saved));
  const chosen = affordable.find((trade) => saved(trade) >= NEAR_BEST * best);
  const reported = chosen ?? worthwhile[0];
  if (!reported) return none(describeRefusal(null, isStateless));

  const free = runWith(job, { kind: "no-alignment" }, execution);
  const aligned = runWith(job, { kind: "alignment", maxDriftMs: reported.maxDrift }, execution);
  const trade = tradeOf(reported.maxDrift, aligned, free);
  if (!trade || !saves(trade, NOTICEABLE_SAVING)) return none(describeRefusal(null, isStateless));
  if (!chosen) return none(describeRefusal(trade, isStateless));
  const { records, late, dropped } = new Measures(aligned);
  const advice = {
    ...trade,
    buffered: peakBuffered(aligned),
    bufferedWithout: peakBuffered(free),
    lateFraction: late / records,
    droppedFraction: isStateless ? 0 : dropped / records,
  };
  const moreDropped = isStateless ? 0 : dropped - new Measures(free).dropped;
  return { advice, summary: describeAdvice(trade, isStateless, moreDropped) };
}

/** A job with no state of its own is the start of one that has, and a sort holds every record that waits. */
function sorted(plan: Plan): Plan {
  const sources = sourcesOf(plan);
  return { kind: "sort", key: null, inputs: [sources.length > 1 ? { kind: "union", inputs: sources } : sources[0]] };
}

/** From the widest drift that could pause a partition, until one is too slow at any price. */
function tradesOf(plan: Plan, execution: Execution): Trade[] {
  const free = runWith(plan, { kind: "no-alignment" }, execution);
  const skewMs = peakOf(free, "skew");
  const trades: Trade[] = [];
  for (const maxDriftMs of DRIFTS_MS.filter((drift) => drift < skewMs)) {
    const trade = tradeOf(maxDriftMs, runWith(plan, { kind: "alignment", maxDriftMs }, execution), free);
    if (!trade) break;
    trades.push(trade);
    if (!isWithin(trade, HIGHEST_SLOWDOWN) && saves(trade, WORTHWHILE_SAVING)) break;
  }
  return trades;
}

function runWith(plan: Plan, change: Change, execution: Execution): Run {
  return rerun(applyChange(plan, change, execution.platform), execution);
}
