import { checkBoolean, checkInteger, checkNumber, checkName, checkOptions } from "../text/checks.js";
import { MAX_PARALLELISM, MAX_PARTITIONS } from "../plan/limits.js";
import type { ReadSettings, Stall } from "../plan/source.js";
import { inCode, type Spelling } from "../text/spelling.js";
import { parseDuration, parsePositiveDuration, type Duration } from "../time/duration.js";
import { parseInstant } from "../time/instant.js";
import { show } from "../time/show.js";
import { toMoment, type RestartOptions } from "./history.js";

export interface ReadOptions {
  /** Where to start in each partition. A time starts at the first record that arrived then or later. */
  startup?: "earliest" | "latest" | number | Date | `${number}-${string}`;
  /**
   * How long the producer had been writing when the job started. Default 0. `"all"` is a backfill: every record is in
   * the topic, and it is read as Kafka delivers it.
   */
  backlog?: Duration;
  /** Records a second that each subtask can read. `Infinity` is no limit. */
  throughput?: number;
  /** Records taken from one partition before turning to the next. `Infinity` reads in arrival order. */
  fetchSize?: number;
  /** Source subtasks. They take the partitions in turn. Default 1. */
  parallelism?: number;
  /**
   * `true` says that `throughput` is set downstream, and not by work in the source's own thread. A list gives stalls in
   * which nothing is read. Idle timeouts do not run while a source is held up.
   */
  backPressure?: boolean | readonly { at: RestartOptions["at"]; duration: Duration }[];
  /** The Kafka topic's name, which decides the subtask of partition 0. A capture knows its own. */
  topic?: string;
  /** Kafka's `setBounded`: a partition finishes after its last record, and a subtask after its last partition. */
  bounded?: boolean;
  /** How many partitions the topic had at first. Each of the others is added when its first record arrives. */
  initialPartitions?: number;
  /** How often the job looks for added partitions. Default 5 minutes, and 0 is never. */
  discoveryInterval?: Duration;
}

const READ_OPTIONS = [
  "startup",
  "backlog",
  "throughput",
  "fetchSize",
  "parallelism",
  "backPressure",
  "topic",
  "bounded",
  "initialPartitions",
  "discoveryInterval",
];

export function toReadSettings(options: ReadOptions, spelling = inCode("read")): Partial<ReadSettings> {
  checkOptions("read", options, READ_OPTIONS);
  const { where, notation } = spelling;
  const { startup, backlog, throughput, fetchSize, parallelism, backPressure } = options;
  const { topic, bounded, initialPartitions, discoveryInterval } = options;
  const isCount = (size: number): boolean => size === Infinity || (Number.isInteger(size) && size > 0);
  const isRate = (rate: number): boolean => rate >= 0.001;
  return {
    ...(startup !== undefined && { startup: toStartup(startup, where("startup")) }),
    ...(backlog !== undefined && {
      backlogMs: backlog === "all" ? Infinity : parseDuration(backlog, where("backlog"), notation),
    }),
    ...(throughput !== undefined && {
      throughput: checkNumber(where("throughput"), throughput, "records a second, 0.001 or more", isRate),
    }),
    ...(fetchSize !== undefined && {
      fetchSize: checkNumber(where("fetchSize"), fetchSize, "a whole number of records, 1 or more", isCount),
    }),
    ...(parallelism !== undefined && {
      parallelism: checkInteger(where("parallelism"), parallelism, 1, MAX_PARALLELISM),
    }),
    ...(backPressure !== undefined && { backPressure: toBackPressure(backPressure, spelling) }),
    ...(topic !== undefined && { topic: toTopic(topic, where("topic")) }),
    ...(bounded !== undefined && { bounded: checkBoolean(where("bounded"), bounded) }),
    ...(initialPartitions !== undefined && {
      initialPartitions: checkInteger(where("initialPartitions"), initialPartitions, 1, MAX_PARTITIONS),
    }),
    ...(discoveryInterval !== undefined && {
      discoveryIntervalMs: parseDuration(discoveryInterval, where("discoveryInterval"), notation),
    }),
  };
}

function toStartup(startup: NonNullable<ReadOptions["startup"]>, where: string): ReadSettings["startup"] {
  if (typeof startup !== "string" || /^\d/.test(startup)) return parseInstant(startup, where);
  checkName(where, "mode", startup, ["earliest", "latest"]);
  return startup as "earliest" | "latest";
}

function toTopic(topic: unknown, where: string): string {
  if (typeof topic === "string" && topic !== "") return topic;
  throw new TypeError(`${where}: ${show(topic)} is not a topic's name. Write it as Kafka has it, such as "orders".`);
}

function toBackPressure(given: NonNullable<ReadOptions["backPressure"]>, spelling: Spelling): boolean | Stall[] {
  if (typeof given === "boolean") return given;
  const where = spelling.where("backPressure");
  const stalls: unknown = given;
  if (!Array.isArray(stalls))
    throw new TypeError(
      `${where}: ${show(given)} is not true, false or a list such as [{ at: "1m", duration: "30s" }].`,
    );
  return Array.from(given, (stall) => {
    checkOptions(where, stall, ["at", "duration"]);
    return {
      at: toMoment(stall.at, `${where} at`, spelling.notation),
      durationMs: parsePositiveDuration(stall.duration, `${where} duration`, spelling.notation),
    };
  });
}
