import { lanesOf, type LaneSpec } from "./lane-list.js";
import { cells, column, type Range, type View } from "./view.js";
import { within } from "./watermark-history.js";
import { shorten } from "./wording.js";

export const LANE_STATES = ["undiscovered", "noWatermark", "active", "paused", "idle", "finished"] as const;
export const LANE_FACTS = [...LANE_STATES, "holding"] as const;
export type LaneFact = (typeof LANE_FACTS)[number];

export function byFact<Value>(make: () => Value): Record<LaneFact, Value> {
  return Object.fromEntries(LANE_FACTS.map((fact) => [fact, make()])) as Record<LaneFact, Value>;
}

export interface Lane extends LaneSpec {
  /** Milliseconds in view spent in each state, and holding the watermark back. */
  readonly time: Record<LaneFact, number>;
}

/** A run's lanes, and what happened in them. */
export class Lanes {
  readonly all: Lane[] = [];
  /** Every stretch in view that a lane spent in one state, or holding the watermark back. */
  readonly stretches: { lane: Lane; fact: LaneFact; from: number; to: number }[] = [];
  private readonly sources = new Map<unknown, Record<Lane["scope"], Lane[]>>();
  /** The stretch of time covered. A run of one instant is given a second on each side. */
  readonly from: number;
  readonly to: number;

  constructor(private readonly view: View) {
    [this.from, this.to] = view.from < view.to ? [view.from, view.to] : [view.from - 1000, view.to + 1000];
    const { sources } = view.run.info;
    for (const source of sources) {
      const prefix = sources.length > 1 ? `${shorten(source.name, 110, 11)} ` : "";
      const lanes: Record<Lane["scope"], Lane[]> = { partition: [], subtask: [] };
      for (const spec of lanesOf(view.run, source)) {
        const lane = { ...spec, label: prefix + spec.label, time: byFact(() => 0) };
        lanes[lane.scope][lane.index] = lane;
        this.all.push(lane);
        for (const range of lane.undiscovered) this.keep(lane, "undiscovered", range);
      }
      this.sources.set(source.name, lanes);
    }
    this.addStates();
    this.addHolders();
  }

  /** Leaves out the time that the job was down, or did not have the lane. */
  private add(lane: Lane, fact: LaneFact, from: number, to: number): void {
    for (const range of within([from, to], lane.present)) this.keep(lane, fact, range);
  }

  private keep(lane: Lane, fact: LaneFact, range: Range): void {
    const from = Math.max(range[0], this.from);
    const to = Math.min(range[1], this.to, this.end);
    if (!(to > from)) return;
    lane.time[fact] += to - from;
    this.stretches.push({ lane, fact, from, to });
  }

  private find(source: unknown, partition: number, subtask: number): Lane | undefined {
    const lanes = this.sources.get(source ?? (this.sources.size === 1 ? this.view.run.info.sources[0].name : null));
    return Number.isNaN(partition) ? lanes?.subtask[subtask] : lanes?.partition[partition];
  }

  private get end(): number {
    return this.view.from < this.view.to ? this.view.run.info.end : this.to;
  }

  private addStates(): void {
    const { watermarks, info } = this.view.run;
    const [times, values] = ["processingTime", "watermark"].map((name) => column(watermarks, name));
    // Read in place: these are computed on demand, and copying millions of rows would take longer than the chart.
    const names = ["source", "partition", "subtask", "state"];
    const [source, partition, subtask, state] = names.map((name) => cells(watermarks, name));
    const current = new Map<Lane, { fact: LaneFact; since: number }>();
    for (const lane of this.all) current.set(lane, { fact: "noWatermark", since: info.start });
    let inactive = this.all.length;
    for (let row = 0; row < times.length && times[row] <= this.to; row++) {
      const fact = factOf(state(row), values[row]);
      // Nearly every row of a healthy run ends here.
      if (fact === "active" && inactive === 0) continue;
      const lane = this.find(source(row), Number(partition(row) ?? NaN), Number(subtask(row) ?? NaN));
      const was = lane && current.get(lane);
      if (!lane || !was || fact === was.fact) continue;
      inactive += Number(was.fact === "active") - Number(fact === "active");
      this.add(lane, was.fact, was.since, times[row]);
      was.fact = fact;
      was.since = times[row];
    }
    for (const [lane, { fact, since }] of current) this.add(lane, fact, since, this.end);
  }

  private addHolders(): void {
    const { lag } = this.view.run;
    const [times, partitions, subtasks] = ["processingTime", "heldBy", "heldBySubtask"].map((name) =>
      column(lag, name),
    );
    const source = cells(lag, "heldBySource");
    let holder: Lane | undefined;
    let since = 0;
    for (let row = 0; row < times.length && times[row] <= this.to; row++) {
      const lane = this.find(source(row), partitions[row], subtasks[row]);
      if (lane === holder) continue;
      if (holder) this.add(holder, "holding", since, times[row]);
      holder = lane;
      since = times[row];
    }
    if (holder) this.add(holder, "holding", since, this.end);
  }
}

function factOf(state: unknown, watermark: number): LaneFact {
  if (watermark === Infinity) return "finished";
  if (state === "idle" || state === "paused") return state;
  return watermark > -Infinity ? "active" : "noWatermark";
}
