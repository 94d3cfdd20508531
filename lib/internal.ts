// An entry for the front ends: what they need beside "tidemark", and users are not promised. It runs in a browser.

// For the kernel, which calls this in whichever copy of the library a cell imports. So its name and arguments must stay.
export { boundTo } from "./library.js";
export type { Environment } from "./stream/environment.js";

// The steps of `analyze`, for a caller that spells its options as flags and wants the run too.
export { analysisOf } from "./advice/analyze/analysis.js";
export { toAnalysisSettings, type AnalysisSettings } from "./advice/analyze/options.js";
export { jobCode, replayCode } from "./advice/analyze/replay-code.js";
export { replayJob, toReplay, type Replay } from "./advice/analyze/replay.js";
export { checkInput, subjectOf } from "./advice/analyze/subject.js";

// Checking input.
export { CaptureOptionError } from "./capture/options.js";
export { countOf } from "./text/history-flags.js";
export { MAX_PARTITIONS, MAX_SQL_LENGTH } from "./plan/limits.js";
export { sessionSettingsOf } from "./sql/session/steps.js";

// `sql.replay`, for a caller that wants every statement's result.
export { replayScript, type Replayed, type ReplayRequest } from "./sql/replay/replay.js";
export { replayHistoryOf } from "./sql/replay/history.js";
export { foldNotes } from "./sql/replay/notes.js";
export type { NamedData } from "./sql/replay/given-data.js";

// For the playground, which says whether its settings are safe on a backfill.
export { backfillOfJob } from "./advice/analyze/backfill.js";

// Showing results.
export { span } from "./advice/backfill/assumptions.js";
export { about } from "./text/words.js";
export { formatBytes } from "./text/bytes.js";
export { comparisonOf, windowTable, type Comparison } from "./flink/export/comparison.js";
export { escapeMarkup } from "./show/charts/standalone-markup.js";
export { toStandaloneSvg } from "./show/charts/standalone.js";
export { clip, formatValue } from "./show/display/cells.js";
export { isResult, richData } from "./show/display/mime.js";
export { remarksOf, sqlResultToText } from "./show/display/sql-result.js";
export { csvLines, jsonRows } from "./show/display/sql-rows.js";
export { tableToText } from "./show/display/table.js";
