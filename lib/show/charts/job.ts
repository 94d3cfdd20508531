import { withGraph } from "../../tables/one-operator.js";
import type { Run } from "../../tables/run.js";
import { JobGraph } from "../../tables/waiting/job-graph.js";
import { formatCount, instant } from "../../text/words.js";
import { chartWidth, draw } from "./figure.js";
import { cardOf } from "./job-card.js";
import { diagnose } from "./job-diagnosis.js";
import { drawJob } from "./job-drawing.js";
import type { Chart, ChartOptions } from "./options.js";
import { restarts } from "./restarts.js";
import { checkRun, resolveView } from "./view.js";

const MAX_OPERATORS = 100;
const MARGIN = 12;

/** The job's graph at the end of the run: each operator's lag, drops and state, and the path that holds time back. */
export function job(run: Run, options: Omit<ChartOptions, "from" | "to"> = {}): Chart {
  checkRun("job", run);
  checkWholeRun(options);
  checkSize(run);
  const graph = new JobGraph(run);
  const { title, hold, split, ...diagnosis } = diagnose(graph);
  const notes = [...diagnosis.notes, ...historyNotes(run)];
  const cards = graph.nodes.map((node) => cardOf(node, graph, hold));
  const left = options.marginLeft ?? options.margin ?? MARGIN;
  const right = options.marginRight ?? options.margin ?? MARGIN;
  const drawing = drawJob(cards, hold, split, chartWidth(options) - left - right);
  const isKnown = graph.nodes.every(({ kind }) => kind !== "unknown");
  const restartCount = run.info.restarts?.length;
  const history = restartCount ? `, after ${formatCount(restartCount, "restart")}` : "";
  return draw(
    {
      title,
      subtitle: `${isKnown ? formatCount(cards.length, "operator") : "The job"} as of ${instant(graph.nowMs)}${history}`,
      layers: [drawing, { notes }],
      frameHeight: drawing.height,
      plot: { marginTop: 12, marginBottom: notes.length > 0 ? 6 : MARGIN, marginLeft: MARGIN, marginRight: MARGIN },
    },
    options,
  );
}

function historyNotes(run: Run): string[] {
  const note = restarts(resolveView("job", run, {})).notes?.[0];
  if (!note) return [];
  const isReread = run.info.restarts?.some(({ readAgain }) => readAgain > 0);
  return isReread ? [note, "What was read or emitted again counts each time."] : [note];
}

function checkWholeRun({ from, to }: ChartOptions): void {
  if (from == null && to == null) return;
  throw new RangeError(
    "charts.job: there is no from or to, because it shows the end of the run. For an earlier moment, give the run a shorter duration.",
  );
}

function checkSize(run: Run): void {
  const count = withGraph(run).operators.numRows();
  if (count <= MAX_OPERATORS) return;
  throw new RangeError(
    `charts.job: the job has ${formatCount(count, "operator")}, and at most ${MAX_OPERATORS} can be drawn. ` +
      "Read run.operators and explain(run), or run one statement at a time.",
  );
}
