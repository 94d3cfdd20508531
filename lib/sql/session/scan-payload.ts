import { columnarPayload, LogCursor } from "../../engine/log/payload.js";
import { deriveSeed, SeededRandom } from "../../engine/log/random.js";
import type { Payload } from "../../plan/source.js";
import { metadataId, type Schema } from "../catalog/schema.js";
import type { MetadataField, RecordPart } from "../connectors/metadata.js";
import type { Envelope, Topic } from "../connectors/topic.js";

/** The id of a record's key. No metadata key is empty, so it is no column's. */
export const KEY = metadataId("");

interface Source {
  /** The topic's name. */
  readonly name: string;
  readonly schema: Schema;
  readonly topic: Topic;
  readonly updating: boolean;
}

type Reader = (position: number) => unknown;

const PARTS: Record<RecordPart, (envelope: Envelope, topic: string) => unknown> = {
  timestamp: ({ timestamp }) => timestamp,
  arrival: ({ arrivalMs }) => arrivalMs,
  headers: ({ headers }) => headers ?? new Map(),
  topic: (_, topic) => topic,
  partition: ({ partition }) => partition,
  offset: ({ offset }) => offset,
  kind: ({ kind }) => kind ?? "+I",
  "leader-epoch": () => 0,
  "timestamp-type": () => "CreateTime",
};

/** A table's columns, metadata and computed ones included, by position in its topic. */
export function payloadOf(source: Source, seed: number): Payload {
  const { schema, topic, updating } = source;
  const metadata = new Map(
    [...schema.metadata].map(([key, field]) => [metadataId(key), metadataReader(source, key, field)]),
  );
  metadata.set(KEY, (position) => topic.envelope(position).key);
  const reader = (id: string): Reader => {
    const compiled = schema.columns.find(({ name }) => name === id)?.compiled;
    if (!compiled) return metadata.get(id) ?? topic.column(id);
    // A computed column is worked out whenever it is read, so its randomness and its clock belong to the record.
    const cursor = new LogCursor(columnarPayload([], reader));
    const random = new SeededRandom(deriveSeed(seed, `computed ${id}`));
    return (position) => {
      cursor.index = position;
      return compiled.evaluate(cursor, {
        nowMs: topic.envelope(position).visibleMs,
        watermark: -Infinity,
        random: random.at(position),
      });
    };
  };
  const names = schema.columns.map(({ name }) => name);
  const kind = (position: number) => topic.envelope(position).kind ?? "+I";
  return { ...columnarPayload(names, reader), kind: updating ? kind : undefined };
}

function metadataReader({ name, topic }: Source, key: string, { from, type }: MetadataField): Reader {
  const spellings = [key, key.replace(/^value\./, "")];
  return (position) => {
    const envelope = topic.envelope(position);
    const { metadata = {} } = envelope;
    const given = spellings.find((spelling) => Object.hasOwn(metadata, spelling) && metadata[spelling] !== undefined);
    if (given !== undefined) return metadata[given];
    if (!from) return null;
    const value = PARTS[from](envelope, name);
    return type.name === "STRING" ? String(value) : value;
  };
}
