// Where a Kafka table starts and ends.
import { choiceOption, neededOption, numberOption, wordOf, type Options } from "../catalog/options.js";
import { SqlError } from "../error.js";
import type { Option } from "../syntax/ast.js";
import type { Position, ReadRange } from "./connector.js";

const MODES = ["latest-offset", "group-offsets", "timestamp", "specific-offsets"] as const;
export const STARTUP_MODES = ["earliest-offset", ...MODES] as const;
export const BOUNDED_MODES = ["unbounded", ...MODES] as const;

type Assume = Parameters<ReadRange>[1];

/** KafkaDynamicSource.createKafkaSource. Only `group-offsets`, the default, heeds 'auto.offset.reset'. */
export const kafka: ReadRange = (options, assume) => ({
  start: kafkaStart(options, "group-offsets", assume),
  end: kafkaEnd(options, assume),
});

export const fromEarliest: ReadRange = (options, assume) => ({
  start: kafkaStart(options, "earliest-offset", assume),
  end: kafkaEnd(options, assume),
});

export const upsertKafka: ReadRange = (options, assume) => {
  if (kafkaStart(options, "earliest-offset", () => {}) !== "earliest")
    assume("is read from the earliest offset, as upsert-kafka always is. Flink would refuse its 'scan.startup.mode'.");
  return { start: "earliest", end: kafkaEnd(options, assume) };
};

function kafkaStart(options: Options, fallback: "group-offsets" | "earliest-offset", assume: Assume): Position {
  const option = options.get("scan.startup.mode");
  const mode = choiceOption(option, STARTUP_MODES) ?? fallback;
  if (mode === "group-offsets") return groupStart(options, assume);
  if (!option || mode === "earliest-offset") return "earliest";
  return mode === "latest-offset" ? "latest" : given(options, "scan.startup", mode, option);
}

/** Tidemark keeps no consumer groups, so every group is new. */
function groupStart(options: Options, assume: Assume): Position {
  const option = options.get("properties.auto.offset.reset");
  const reset = wordOf(option);
  if (option && !["earliest", "latest", "none"].includes(reset ?? ""))
    assume(`has '${option.key}' = '${option.value}', which Flink would refuse. It takes earliest, latest or none.`);
  if (reset === "earliest" || reset === "latest") {
    assume(
      `starts at its group's offsets. The group is taken to be new, so 'auto.offset.reset' starts it at the ${reset} offset.`,
    );
    return reset;
  }
  assume(
    "starts at its group's offsets, which are taken to be the earliest. On Flink, a group that has none fails the job " +
      "unless 'properties.auto.offset.reset' is set.",
  );
  return "earliest";
}

function kafkaEnd(options: Options, assume: Assume): Position | undefined {
  const option = options.get("scan.bounded.mode");
  const mode = choiceOption(option, BOUNDED_MODES);
  if (!option || !mode || mode === "unbounded") return undefined;
  if (mode === "group-offsets") assume("ends at its group's offsets, which are taken to be the latest.");
  return mode === "latest-offset" || mode === "group-offsets" ? "latest" : given(options, "scan.bounded", mode, option);
}

function given(options: Options, prefix: string, mode: "timestamp" | "specific-offsets", option: Option): Position {
  if (mode === "specific-offsets")
    return { offsets: parseOffsets(neededOption(options, `${prefix}.specific-offsets`, option)) };
  return { timestampMs: numberOption(neededOption(options, `${prefix}.timestamp-millis`, option), NaN) };
}

/** KafkaConnectorOptionsUtil.parseSpecificOffsets. */
export function parseOffsets({ key, value, span }: Option): Map<number, number> {
  const pairs = value.replace(/;$/, "").split(";");
  return new Map(
    pairs.map((pair) => {
      const match = /^\s*partition:(\d+),\s*offset:(\d+)\s*$/.exec(pair);
      if (match) return [Number(match[1]), Number(match[2])];
      throw new SqlError(
        `'${key}' cannot be '${value}'. Write it like 'partition:0,offset:42;partition:1,offset:300'.`,
        span,
      );
    }),
  );
}
