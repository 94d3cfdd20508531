import type { Job } from "../engine/job.js";
import { MAX_LAG_SAMPLES } from "../engine/trace/lag-probe.js";
import { followsClock, usesEventTime } from "../plan/kinds.js";
import { formatCount } from "../text/words.js";

/** What the job assumed when it started, and what else a reader of its tables should know. */
export function assumptionsOf(job: Job): string[] {
  const notes = [...job.assumptions];
  const nodes = job.graph.vertices.map(({ node }) => node);
  const runsOnClock = nodes.some(followsClock) && !nodes.some(usesEventTime);
  for (const { source } of job.graph.sources) {
    if (runsOnClock || source.node.batch) continue;
    if (source.settings.strategy.generator.kind !== "none" || job.graph.assigned.has(source.node)) continue;
    const subject = job.graph.sources.length > 1 ? `${source.name} has` : "The stream has";
    notes.push(`${subject} no watermark strategy, so it makes no watermarks. Add one with .watermark(...).`);
  }
  if (job.graph.assigned.size > 0) {
    notes.push("Watermarks are assigned after the source, so one generator sees all of a subtask's partitions mixed.");
  }
  if (job.lag.trace.groupSize > 1) {
    notes.push(
      `run.lag holds at most ${formatCount(MAX_LAG_SAMPLES)} samples, so it keeps the lowest and the highest ` +
        `lag of every ${job.lag.trace.groupSize}.`,
    );
  }
  return notes;
}
