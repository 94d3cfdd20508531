import { connectorFor, optionsOf, type Table } from "../catalog/table.js";
import { SqlError } from "../error.js";
import type { Input } from "./given-data.js";
import type { Survey } from "./survey.js";

/** The part of one input that a table takes: these topics, or with none, all of it. */
export interface Share {
  readonly input: Input;
  readonly topics?: readonly string[];
}

/** The topics that a table names. On Confluent, a table is the topic of its own name. */
export function topicsOf(table: Table): string[] {
  const options = optionsOf(table);
  const listed = options.get("topic") ?? options.get("topics") ?? options.get("stream");
  if (listed) return listed.value.split(";").map((name) => name.trim());
  return connectorFor(table).name === "confluent" ? [table.name] : [];
}

function readsTopic(table: Table, topic: string): boolean {
  const pattern = table.options.get("topic-pattern");
  if (!pattern) return topicsOf(table).includes(topic);
  try {
    return new RegExp(`^(?:${pattern.value})$`).test(topic);
  } catch {
    throw new SqlError("'topic-pattern' is not a regular expression that JavaScript can read.", pattern.span);
  }
}

/** What a table takes: the data given under its name, or else that of its topic, or else a file of its name. */
export function sharesOf(table: Table, inputs: readonly Input[], survey: Survey): Share[] {
  const named = inputs.filter((input) => survey.isNamedBy(table, input));
  if (named.length > 0) return named.map((input) => namedShare(table, input));
  if (survey.isWritten(table)) return [];

  const byTopic = inputs.flatMap((input): Share[] => {
    const held = input.source.topics();
    const owners = survey.tablesNamedBy(input);
    const topics = held.filter((topic) => readsTopic(table, topic));
    // Data of one topic that is given to a table stands for that table's topic, whatever the file says.
    const given = owners.length > 0 ? owners.flatMap(topicsOf) : [input.name ?? ""];
    if (held.length <= 1 && given.some((topic) => readsTopic(table, topic))) return [{ input }];
    return topics.length > 0 && (held.length > 1 || owners.length === 0) ? [{ input, topics }] : [];
  });
  if (byTopic.length > 0) return byTopic;
  const isOwnFile = ({ name, stem, source }: Input) =>
    name === undefined &&
    stem !== undefined &&
    source.topics().length <= 1 &&
    (stem === table.name || readsTopic(table, stem));
  return inputs.filter(isOwnFile).map((input) => ({ input }));
}

function namedShare(table: Table, input: Input): Share {
  const held = input.source.topics();
  if (held.length <= 1) return { input };
  const topics = held.filter((topic) => readsTopic(table, topic));
  if (topics.length > 0) return { input, topics };
  const { span } = table.options.get("topic") ?? table;
  throw new SqlError(`\`${table.name}\` reads none of the topics in ${input.label}: ${held.join(", ")}.`, span);
}
