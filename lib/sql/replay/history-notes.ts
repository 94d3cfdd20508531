// What a replay says of how a job read its data, and of its restarts.
import type { SourceTask } from "../../engine/source-task.js";
import type { RestartInfo } from "../../plan/history.js";
import { readingOf } from "../../tables/reading.js";
import { formatCount, instant } from "../../text/words.js";
import type { StatementJob } from "../session/statement-job.js";
import { sourcesBehind } from "./catch-up.js";

const LIVE =
  "The job is taken to read live, each record as it arrives. One that starts behind its topics can drop other " +
  'records: --backfill (backlog: "all" in code) shows that.';

/** Adds to each job's notes once it has run. `waited` is whether the jobs were given the time to read everything. */
export function noteHistories(jobs: readonly StatementJob[], waited: boolean): void {
  const isOneOfSeveral = jobs.filter(({ reads }) => reads.length > 0).length > 1;
  for (const statement of jobs) {
    const { id, job, catalog } = statement;
    const subject = isOneOfSeveral ? `Job ${id}` : "The job";
    const restarts = job.restarts.done.slice(job.options.restore ? 1 : 0);
    const shortfall = describeShortfall(statement, waited);
    job.graph.sources.flatMap((source) => describeReading(source, job.restarts.done.length > 0)).forEach(catalog.note);
    [...restarts.map((restart) => describeRestart(subject, restart)), ...shortfall].forEach(catalog.note);
    // The run's assumptions and its `info` have the other facts already.
    job.assumptions.push(...shortfall);
  }
}

/** What was asked for and did not happen. */
function describeShortfall(statement: StatementJob, waited: boolean): string[] {
  const { job, status } = statement;
  const missed = job.restarts.left.map(
    (timeMs) =>
      `The restart at ${instant(timeMs)} never happens: ${status === "RUNNING" ? "the replay" : "the job"} has ended by then.`,
  );
  const behind = status === "RUNNING" ? sourcesBehind(statement) : [];
  const unread = behind.flatMap((source) => {
    const hidden = source.undiscovered();
    if (source.remaining === 0 || (!waited && hidden === 0)) return [];
    const reason =
      hidden > 0
        ? "the job had yet to discover a partition that was added while it ran"
        : "alignment paused a partition, and the slowest one never caught up or went idle";
    return `${formatCount(source.remaining, "record")} of \`${source.name}\` went unread: ${reason}.`;
  });
  return [...missed, ...unread];
}

function describeReading(source: SourceTask, restarted: boolean): string[] {
  const { kind, throughput, fetchSize, fetchEstimated } = readingOf(source);
  const live = kind === "live" && source.source.feed.replayed ? [LIVE] : [];
  if (throughput === undefined && kind === "live") return live;
  const how = {
    live: restarted ? "is read after the restart" : "is read",
    backlog: "starts with a backlog, and is read",
    backfill: "is backfilled",
  }[kind];
  const pace =
    throughput === undefined ? "at once" : `at up to ${formatCount(throughput, "record")} a second for each subtask`;
  const size = fetchSize === undefined ? "in arrival order" : `in fetches of ${formatCount(fetchSize, "record")}`;
  const remedy = "--throughput and --fetch-size (throughput and fetchSize in code) set these.";
  return [
    ...live,
    `\`${source.name}\` ${how} ${pace}, ${size}${fetchEstimated ? ", which is an estimate" : ""}. ${remedy}`,
  ];
}

function describeRestart(subject: string, { from, at, stateAt, resumedAt, readAgain, drain }: RestartInfo): string {
  const back = `is back at ${instant(resumedAt)} with no watermark`;
  if (from === "savepoint")
    return `${subject} ${drain ? "drains and " : ""}stops with a savepoint at ${instant(at)}, and ${back}.`;
  return (
    `${subject} fails at ${instant(at)}, and ${back}. It has the state of ${instant(stateAt)}, and reads ` +
    `${formatCount(readAgain, "record")} again.`
  );
}
