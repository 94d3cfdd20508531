import { MAX_PARTITIONS } from "../../plan/limits.js";
import { isConfluent } from "../../plan/platform.js";
import { formatCount } from "../../text/words.js";
import { connectorFor, optionsOf, type Table } from "../catalog/table.js";
import { StoredTopic } from "../connectors/topic.js";
import { SqlError } from "../error.js";
import type { SessionState } from "./state.js";

const CONFLUENT_BUCKETS = 6;

/** The options that say where a table's rows are: Kafka's, Kinesis's, Pulsar's, and that of a file or a lake. */
const PLACES = ["topic", "stream.arn", "stream", "topics", "path"];

function placeOf(table: Table): string | undefined {
  const options = optionsOf(table);
  const key = PLACES.find((one) => options.has(one));
  return key && options.get(key)?.value;
}

/** Where a new table's rows are: with those of the other tables in the same place, or in a topic of its own. */
export function topicFor(table: Table, state: SessionState, notes: string[]): StoredTopic {
  const place = placeOf(table);
  const shared = place === undefined ? undefined : state.topics.get(place);
  if (shared) return shared;
  const { name, only } = connectorFor(table);
  const isNative = name === "confluent";
  const buckets =
    table.distribution?.buckets ?? (isNative && isConfluent(state.options.platform) ? CONFLUENT_BUCKETS : 1);
  if (buckets < 1 || buckets > MAX_PARTITIONS)
    throw new SqlError(
      `A table has 1 to ${formatCount(MAX_PARTITIONS)} buckets.`,
      table.distribution?.span ?? table.span,
    );
  if (!isNative && only !== "sink" && !state.data) {
    const partitions = buckets === 1 ? "one partition" : `${buckets} partitions`;
    notes.push(
      `Nothing is contacted: this ${name} table is held in memory, in ${partitions}. Fill it with INSERT or session.bind.`,
    );
  }
  return new StoredTopic(place ?? table.name, buckets);
}

/** Lets later tables in the same place find this one's rows. */
export function shareTopic(table: Table, state: SessionState): void {
  if (table.topic && placeOf(table) !== undefined) state.topics.set(table.topic.name, table.topic);
}
