import { formatDuration } from "../../lib/ground.js";
import type { Analysis } from "../../lib/index.js";
import { jobCode, replayCode, type AnalysisSettings, type Replay } from "../../lib/internal.js";
import { formatNotebook, type Cell } from "../../kernel/notebook/nbformat.js";
import { chartsFor } from "./chart-list.js";
import { sealOf } from "./notebook-edits.js";
import type { Origin } from "./open.js";

const METADATA = {
  kernelspec: { display_name: "TypeScript (Tidemark)", language: "typescript", name: "tidemark" },
  language_info: { file_extension: ".ts", mimetype: "text/typescript", name: "typescript" },
};

const markdown = (id: string, source: string): Cell => ({ id, cell_type: "markdown", metadata: {}, source });

function code(id: string, ...lines: string[]): Cell {
  return { id, cell_type: "code", metadata: {}, source: lines.join("\n"), execution_count: null, outputs: [] };
}

/** The only way that text from the user or the data gets into the notebook. Invisible characters are spelled out. */
function literal(value: unknown): string {
  const spell = (unit: string) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return JSON.stringify(value).replace(/[\p{Cc}\p{Cf}\u2028\u2029]/gu, (found) => found.split("").map(spell).join(""));
}

const duration = (ms: number) => literal(formatDuration(ms));

/** A notebook that repeats the analysis with the library, and has no outputs yet. `path` is from its folder. */
export function notebookText(path: string, origin: Origin, settings: AnalysisSettings, analysis: Analysis): string {
  const onBackfill = origin.reader === "readCapture" && analysis.records > 0 ? settings.onBackfill : null;
  const cells = [
    markdown(
      "intro",
      "# What does the watermark do with this data?\n\n" +
        "These cells repeat what `tidemark analyze` did. Run them all, then change one and run it again.",
    ),
    ...(origin.reader === "readCapture"
      ? replayCells(path, origin, settings.replay, onBackfill ? ["charts", "predictBackfill"] : ["charts"])
      : [
          code("imports", 'import { charts } from "tidemark";', `import { ${origin.reader} } from "tidemark/node";`),
          code("run", `const run = await ${call(origin.reader, path, origin.options)};`, "run"),
        ]),
    ...chartsFor(analysis).flatMap(([name, question]) => [
      markdown(`about-${name}`, `## ${question}`),
      code(name, `charts.${name}(run)`),
    ]),
    ...(analysis.records > 0
      ? [
          markdown("about-late", "## The latest of the late\n\nEach table of a run is an Arquero table."),
          code("late", 'run.late.orderby(aq.desc("lateBy"))'),
        ]
      : []),
    ...(origin.reader === "readCapture" && analysis.records > 0 ? boundCells(analysis) : []),
    ...(onBackfill ? backfillCells(onBackfill, analysis) : []),
  ];
  return formatNotebook({ nbformat: 4, nbformat_minor: 5, metadata: { ...METADATA, tidemark: sealOf(cells) }, cells });
}

function call(reader: string, path: string, options: object = {}): string {
  const fields = Object.entries(options).map(([name, value]) => `  ${name}: ${literal(value)},\n`);
  return `${reader}(${literal(path)}${fields.length > 0 ? `, {\n${fields.join("")}}` : ""})`;
}

function replayCells(path: string, { reader, options }: Origin, replay: Replay, names: string[]): Cell[] {
  const { imports, lines } = replayCode(replay);
  return [
    code(
      "imports",
      `import { ${[...names, ...imports].join(", ")} } from "tidemark";`,
      `import { ${reader} } from "tidemark/node";`,
    ),
    code("read", `const data = await ${call(reader, path, options)};`),
    code("run", ...lines, "run"),
  ];
}

function boundCells({ outOfOrderness: { p95, p99, max } }: Analysis): Cell[] {
  const bounds = [...new Set([0, p95 ?? 0, p99 ?? 0, max ?? 0])];
  return [
    markdown(
      "about-bounds",
      "## Try another bound\n\n" +
        "These are zero and the data's 95th percentile, 99th percentile and highest out-of-orderness. " +
        "A wider bound leaves fewer records late, and makes every window wait that much longer.",
    ),
    code(
      "bounds",
      "aq.from(",
      `  [${bounds.map(duration).join(", ")}].map((bound) => {`,
      "    const { late, dropped } = replay(boundedOutOfOrderness(bound));",
      "    return { bound, late: late.numRows(), dropped: dropped.numRows() };",
      "  }),",
      ")",
    ),
  ];
}

/** The message is made of Tidemark's own words and figures, with nothing of the user's. */
function backfillCells(replay: Replay, { backfill }: Analysis): Cell[] {
  const found = backfill ? `${backfill.safe ? backfill.message : `**${backfill.message}**`}\n\n` : "";
  return [
    markdown(
      "about-backfill",
      `## What will a backfill do?\n\n${found}Each row is one way in which a real job might read these records if they ` +
        "were all in the topic when it started. If you choose another bound above, try it here too.",
    ),
    code("backfill", ...jobCode(replay), "", `predictBackfill(job, { platform: "${replay.platform}" }).runs`),
  ];
}
