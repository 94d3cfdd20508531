// An entry for the front ends: times and words. It loads no package and no other part of the library, so the kernel
// and the commands that run no stream start without them.
export { nearest } from "./text/checks.js";
export { HISTORY_FLAGS, historyOfFlags } from "./text/history-flags.js";
export { printable, printableLines } from "./text/printable.js";
export { asFlags } from "./text/spelling.js";
export { formatCount, listed, percent } from "./text/words.js";
export { parseDuration, parsePositiveDuration } from "./time/duration.js";
export { formatDuration, formatInstant } from "./time/format.js";
export { show } from "./time/show.js";
