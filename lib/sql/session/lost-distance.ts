import { about } from "../../text/words.js";
import type { Cluster } from "./cluster.js";
import { StatementJob } from "./statement-job.js";

/** Streams that began within this much of each other are as good as together. */
const TOLERANCE_MS = 1000;

/** `bind` starts each stream from now. A job that reads two recorded ones is told if that moved them against each other. */
export function noteLostDistance(cluster: Cluster): void {
  const bound = cluster.tasks.flatMap(({ shift, writes }) => (shift ? [{ ...shift, topic: writes[0] }] : []));
  if (bound.length < 2) return;
  for (const task of cluster.running()) {
    if (!(task instanceof StatementJob)) continue;
    const read = bound.filter(({ topic }) => task.reads.includes(topic)).sort((a, b) => a.byMs - b.byMs);
    const [advanced] = read;
    const other = read.findLast(({ topic }) => topic !== advanced.topic);
    if (!other || other.byMs - advanced.byMs <= TOLERANCE_MS) continue;
    const note =
      `bind starts each stream from now, so \`${advanced.table}\` arrives ${about(other.byMs - advanced.byMs)} earlier ` +
      `against \`${other.table}\` than it did. To keep their distance in time, give both to sql.replay.`;
    if (!task.catalog.notes.has(note)) task.job.assumptions.push(note);
    task.catalog.notes.add(note);
  }
}
