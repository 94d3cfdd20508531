// A run that was observed, saved in format 1 or put together by a user's program knows one operator's watermark
// and not what that operator is.
import type { Pending } from "../engine/operators/operator.js";
import type { ProgressColumns } from "../engine/trace/progress-trace.js";
import { ALL_TABLES } from "../plan/keep.js";
import { numbers } from "./columns.js";
import { totalsOf } from "./counts.js";
import { endedAt } from "./ended.js";
import { isKept, runOf, type TableMakers } from "./kept.js";
import { operatorsTable, type OperatorRow } from "./operators.js";
import { progressTable } from "./progress.js";
import type { Run } from "./run.js";
import { generatorsTable, readersTable, type GeneratorRow, type ReaderRow } from "./sources.js";
import { waitsTable, type Waits } from "./windows.js";

const ID = "operator-1";

type LagRow = Record<"watermark" | "eventTimeLag" | "heldBy" | "heldBySubtask" | "skew" | "emission", number | null> & {
  readonly heldBySource: string | null;
};

/**
 * A run of these tables. Where those of the graph are missing, they hold what the others tell: the sources, which feed
 * one unknown operator.
 */
export function runWithGraph(facts: Pick<Run, "assumptions" | "info">, makers: TableMakers): Run {
  const run: Run = runOf(facts, {
    operators: () => operatorsTable(operatorRows(run)),
    progress: () => progressTable(new Map([[ID, samplesOf(run)]])),
    waits: () => waitsTable(waitRows(run)),
    generators: () => generatorsTable(holderRows(run)),
    readers: () => readersTable(readerRows(run)),
    ...makers,
  });
  return run;
}

/** The same run, with the tables of the graph if a program has put it together without them. */
export function withGraph(run: Run): Run {
  const present = ALL_TABLES.filter((name) => name in run && isKept(run, name));
  if (present.includes("waits")) return run;
  return runWithGraph(run, Object.fromEntries(present.map((name) => [name, () => run[name]])));
}

const sourceId = (index: number): string => `source-${index + 1}`;

function lastLag({ lag }: Run): Partial<LagRow> {
  return lag.numRows() > 0 ? lag.object(lag.numRows() - 1) : {};
}

function operatorRows(run: Run): OperatorRow[] {
  const { sources, observed } = run.info;
  const counts = {
    recordsIn: null,
    recordsOut: null,
    late: null,
    dropped: null,
    peakState: null,
    peakStateBytes: null,
  };
  const unknown = { ...counts, inputWatermark: null, outputWatermark: null, watermarkDelay: null };
  const rows = sources.map(({ name, bound }, index): OperatorRow => {
    const read = observed ? null : recordsFrom(run, name);
    const known = { recordsIn: read, recordsOut: read, watermarkDelay: bound };
    return { ...unknown, ...known, id: sourceId(index), name, kind: "source", inputs: [] };
  });
  const totals = observed ? undefined : totalsOf(run);
  const operator: OperatorRow = {
    ...unknown,
    id: ID,
    name: observed ? "observed operator" : "first operator",
    kind: "unknown",
    inputs: rows.map(({ id }) => id),
    late: totals?.late ?? null,
    dropped: totals?.dropped ?? null,
    recordsOut: !observed && isKept(run, "output") ? run.output.numRows() : null,
    inputWatermark: endedAt(run) === null ? (lastLag(run).watermark ?? null) : Infinity,
  };
  return [...rows, operator];
}

function recordsFrom(run: Run, name: string): number | null {
  if (run.info.sources.length === 1) return totalsOf(run).records;
  if (!isKept(run, "records")) return null;
  return (run.records.array("source") as string[]).filter((source) => source === name).length;
}

function samplesOf({ lag }: Run): ProgressColumns {
  const processingTime = Float64Array.from(numbers(lag, "processingTime"));
  const unknown = processingTime.map(() => NaN);
  const inputWatermark = Float64Array.from(numbers(lag, "watermark"));
  return { processingTime, inputWatermark, outputWatermark: unknown, stateSize: unknown };
}

function waitRows(run: Run): Waits[] {
  const pending = run.pending.objects() as Pending[];
  const firings = isKept(run, "windows")
    ? (run.windows.objects() as (Pending & { firing: string; firedAt: number })[])
    : [];
  const onTime = firings.filter(({ firing }) => firing !== "late");
  // `run.pending` lists rows and timers as windows of one millisecond.
  const isWindow = ({ start, end }: Pending) => end - start !== 1;
  return [
    { operator: ID, isWindow: true, rows: pending.filter(isWindow) },
    { operator: ID, isWindow: false, rows: pending.filter((row) => !isWindow(row)) },
    { operator: ID, isWindow: true, rows: onTime, firings: onTime },
  ];
}

function highestOf({ watermark, eventTimeLag }: Partial<LagRow>): number | null {
  return watermark == null || eventTimeLag == null ? null : watermark + eventTimeLag;
}

/** Of the generators, only the one that held the watermark at the end is known. */
function holderRows(run: Run): GeneratorRow[] {
  const last = lastLag(run);
  const { watermark = null, heldBy = null, heldBySubtask, heldBySource, skew, emission } = last;
  const source = run.info.sources.findIndex(({ name }) => name === heldBySource);
  if (source < 0) return [];
  const highest = highestOf(last);
  const row: GeneratorRow = {
    operator: sourceId(source),
    partition: heldBy,
    subtask: heldBySubtask ?? 0,
    kind: null,
    state: "active",
    subtaskIdle: false,
    records: null,
    highestEventTime: highest === null || skew == null ? null : highest - skew,
    watermark,
    warranted: watermark === null ? null : watermark + (emission ?? 0),
    subtaskWatermark: watermark,
    emitsAt: null,
    idleAt: null,
    warmingUp: false,
  };
  return [row];
}

/** The highest event time is that of all sources together. */
function readerRows(run: Run): ReaderRow[] {
  const highestEventTime = highestOf(lastLag(run));
  return run.info.sources.map((_, index) => {
    return {
      operator: sourceId(index),
      highestEventTime,
      skipped: 0,
      unread: 0,
      undiscovered: 0,
      nextReadAt: null,
      endless: false,
    };
  });
}
