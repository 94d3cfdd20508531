import * as Plot from "@observablehq/plot";
import { checkKept } from "../../tables/kept.js";
import type { Run } from "../../tables/run.js";
import { formatCount } from "../../text/words.js";
import { timeAxis } from "./axes.js";
import { chartWidth, draw } from "./figure.js";
import { byFact, LANE_FACTS, LANE_STATES, Lanes, type Lane, type LaneFact } from "./lanes.js";
import { boxes, type Box } from "./marks.js";
import type { Chart, PartitionsChartOptions } from "./options.js";
import { LOOKS } from "./palette.js";
import { restarts } from "./restarts.js";
import { describeSources } from "./subtitle.js";
import { resolveTimeView } from "./view.js";
import { watermarkStatus } from "./watermark.js";
import { formatShare, shorten, textWidth } from "./wording.js";

/** Rows times columns. Each cell can cost a box for each fact, so this bounds the size of the chart. */
const MOST_CELLS = 6000;

/** One or several lanes, with the milliseconds that each column of the chart spent on each fact. */
interface Row {
  readonly label: string;
  readonly lanes: readonly Lane[];
  readonly time: Record<LaneFact, Float64Array>;
}

/** One lane for each partition: when it was active, idle or paused, and when it held the watermark back. */
export function partitions(run: Run, options: PartitionsChartOptions = {}): Chart {
  const view = resolveTimeView("partitions", run, options);
  checkKept("charts.partitions", run, ["watermarks"]);
  const { lanes: most = 24 } = options;
  if (!Number.isInteger(most) || most < 2 || most > 1000) {
    throw new RangeError(`charts.partitions: lanes is ${most}. It must be a whole number from 2 to 1000.`);
  }
  const lanes = new Lanes(view);
  const groups = chooseLanes(lanes.all, most);
  const width = chartWidth(options);
  const columns = Math.ceil(Math.min(width - 150, MOST_CELLS / Math.max(1, groups.length)));
  const rows = tally(lanes, groups, columns);
  const labels = rows.map(({ label }) => shorten(label, width / 3, 11));
  const marginLeft = Math.ceil(Math.max(40, ...labels.map((label) => textWidth(label, 11)))) + 20;
  const drawn = rowBoxes(rows, lanes, columns);
  const held = (row: Row): number =>
    row.lanes.reduce((sum, { time }) => sum + time.holding, 0) / (lanes.to - lanes.from);
  const middles = rows.map((_, i) => i + 0.42);
  const shared = rows.find((row) => row.lanes.length > 1)?.lanes.length;
  const bySubtask = run.info.sources.every((source) => source.afterSource || source.partitions === 0);
  const unit = bySubtask ? "Subtask" : "Partition";
  const holders = drawn.holding.length > 0;
  const margin = { frameAnchor: "right", textAnchor: "start", dx: 8 } as const;
  return draw(
    {
      title: `${unit}s, and which holds the watermark back`,
      subtitle: describeSources(run),
      empty: rows.length === 0 && "This run does not know its partitions or subtasks",
      frameHeight: Math.max(60, rows.length * (rows.length > 12 ? 20 : 34)),
      layers: [
        {
          marks: LANE_FACTS.map((fact) => boxes(drawn[fact], LOOKS[fact])),
          legend: LANE_FACTS.map((fact) => drawn[fact].length > 0 && LOOKS[fact]),
          notes: [
            ...(watermarkStatus(view).notes ?? []),
            run.info.sources.some(({ afterSource }) => afterSource) &&
              "After the source, each subtask has one watermark for all its partitions together.",
            !!run.info.observed && rows.length > 0 && "Idleness was not observed: an active lane may have been idle.",
            !!shared &&
              `The last lane is shared by the ${formatCount(shared)} that were least often holding, idle or paused.`,
          ],
        },
        restarts(view),
        holders && {
          marks: [
            Plot.text(rows, { ...margin, y: middles, text: (row: Row) => formatShare(held(row)) }),
            Plot.text(["held for"], { ...margin, frameAnchor: "top-right", dy: -14 }),
          ],
        },
      ],
      plot: {
        marginLeft,
        marginRight: 62,
        x: timeAxis("Processing time", [view.from, view.to], width - marginLeft - 62),
        y: {
          type: "linear",
          domain: [Math.max(1, rows.length), 0],
          ticks: middles,
          tickSize: 0,
          tickPadding: 8,
          tickFormat: (y: number) => labels[Math.floor(y)] ?? "",
          label: unit,
        },
      },
    },
    options,
  );
}

/** Gives a row of its own to each lane that has most to show, in their usual order, and one row to the rest. */
function chooseLanes(all: readonly Lane[], most: number): Lane[][] {
  if (all.length <= most) return all.map((lane) => [lane]);
  const interest = ({ time }: Lane): number =>
    4 * time.holding + time.undiscovered + time.noWatermark + time.idle + time.paused;
  const chosen = new Set([...all].sort((a, b) => interest(b) - interest(a)).slice(0, most - 1));
  return [...all.filter((lane) => chosen.has(lane)).map((lane) => [lane]), all.filter((lane) => !chosen.has(lane))];
}

function tally(lanes: Lanes, groups: readonly Lane[][], columns: number): Row[] {
  const rows = groups.map((group) => ({
    label: group.length === 1 ? group[0].label : formatCount(group.length, "other"),
    lanes: group,
    time: byFact(() => new Float64Array(columns)),
  }));
  const rowOf = new Map(rows.flatMap((row) => row.lanes.map((lane) => [lane, row] as const)));
  const scale = columns / (lanes.to - lanes.from);
  for (const { lane, fact, from, to } of lanes.stretches) {
    const time = (rowOf.get(lane) as Row).time[fact];
    const [left, right] = [(from - lanes.from) * scale, Math.min(columns, (to - lanes.from) * scale)];
    for (let i = Math.floor(left); i < right; i++) time[i] += Math.min(right, i + 1) - Math.max(left, i);
  }
  return rows;
}

/** Where a column holds several states they share its height, and none that occurred gets less than a sliver. */
function rowBoxes(rows: readonly Row[], { from, to }: Lanes, columns: number): Record<LaneFact, Box[]> {
  const drawn = byFact((): Box[] => []);
  const x = (i: number): number => from + ((to - from) * i) / columns;
  const add = (fact: LaneFact, i: number, y1: number, y2: number): void => {
    const last = drawn[fact].at(-1);
    const joins = last?.x2 === x(i) && last.y1 === y1 && last.y2 === y2;
    if (joins) drawn[fact].pop();
    drawn[fact].push({ x1: joins ? last.x1 : x(i), x2: x(i + 1), y1, y2 });
  };
  rows.forEach(({ time, lanes }, row) => {
    for (let i = 0; i < columns; i++) {
      const parts = LANE_STATES.map((state) => fifths(time[state][i] / lanes.length));
      const whole = parts.reduce((a, b) => a + b);
      let used = 0;
      parts.forEach((part, state) => {
        if (part > 0) add(LANE_STATES[state], i, row + (0.58 * used) / whole, row + (0.58 * (used += part)) / whole);
      });
      const holding = fifths(time.holding[i]);
      if (holding > 0) add("holding", i, row + 0.6, row + 0.6 + 0.048 * holding);
    }
  });
  return drawn;
}

function fifths(share: number): number {
  return share > 1e-9 ? Math.max(1, Math.round(share * 5)) : 0;
}
