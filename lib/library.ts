// The library as one value: what a sweep hands to its experiment, and what the kernel hands to a cell.
import type { ColumnTable } from "arquero";
import type { SweepGrid } from "./advice/tune/sweep-grid.js";
import { runSweep } from "./advice/tune/sweep.js";
import { captureIn } from "./capture/capture.js";
import { parseCapture } from "./capture/read.js";
import { sql, sqlIn } from "./sql/sql.js";
import type { Environment } from "./stream/environment.js";
import { examples } from "./stream/examples.js";
import { sourcesIn, stream } from "./stream/sources.js";
import { boundedOutOfOrderness, custom, monotonous, sourceWatermark } from "./stream/strategies.js";
import { cumulate, hop, session, tumble } from "./stream/windows.js";
import type { Run } from "./tables/run.js";

export const LIBRARY = Object.freeze({
  stream,
  examples,
  boundedOutOfOrderness,
  monotonous,
  sourceWatermark,
  custom,
  tumble,
  hop,
  cumulate,
  session,
  sql,
  parseCapture,
});

/** Makes the run for one combination of settings. `library` is for a worker thread, which sees no import. */
export type SweepExperiment<Grid extends SweepGrid, Data = undefined, Result = Run> = (
  settings: { readonly [Name in keyof Grid]: Grid[Name][number] },
  library: typeof LIBRARY,
  data: Data,
) => Result;

/** Runs `experiment` for every combination in `grid`, in the calling thread, and gives one row for each. */
export function sweep<const Grid extends SweepGrid, Data = undefined>(
  grid: Grid,
  experiment: SweepExperiment<Grid, Data>,
  options: { data?: Data } = {},
): ColumnTable {
  return runSweep(LIBRARY, grid, experiment, options);
}

/** Those exports of "tidemark" that start a stream or a session, with all that they start running in `environment`. */
export function boundTo(environment: Environment) {
  const sources = {
    stream: sourcesIn(environment),
    sql: sqlIn(environment),
    parseCapture: async (...args: Parameters<typeof parseCapture>) =>
      captureIn(environment, await parseCapture(...args)),
  };
  const library = Object.freeze({ ...LIBRARY, ...sources });
  const boundSweep: typeof sweep = (grid, experiment, options) => runSweep(library, grid, experiment, options);
  return { ...sources, sweep: boundSweep };
}
