import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { isDated } from "../../plan/confluent.js";
import { ALL_TABLES, keptTables, type AnyTableName } from "../../plan/keep.js";
import { DEFAULT_FLINK_VERSION, FLINK_VERSIONS } from "../../plan/versions.js";
import type { RunInfo, SourceInfo } from "../../tables/run.js";
import { faultInHistory } from "./history.js";
import { fromJson, toJson } from "./tagged-json.js";

export const MANIFEST = "run.json";
export const KINDS = ["integer", "number", "boolean", "text", "bigint", "date", "json"] as const;
const FORMAT = "tidemark-run";
const VERSION = 2;
/** Version 1 lacks the tables of the graph. */
const SINCE_VERSION_2: readonly AnyTableName[] = ["operators", "progress", "waits", "generators", "readers"];
const WRITTEN = [
  ["no watermarks", "none"],
  ["sourceWatermark(", "adaptive"],
  ["custom(", "custom"],
] as const;

export type Kind = (typeof KINDS)[number];

export interface SavedTable {
  readonly rows: number;
  readonly sha256?: string;
  readonly columns: readonly { readonly name: string; readonly kind: Kind }[];
}

export interface Manifest {
  readonly info: RunInfo;
  readonly assumptions: readonly string[];
  /** A plan with no operator has no `output` of its own: it is `records`. */
  readonly tables: Partial<Record<AnyTableName, SavedTable>>;
  /** The tables that the run did not keep. */
  readonly omitted?: readonly AnyTableName[];
}

export function fileOf(table: AnyTableName): string {
  return `${table}.parquet`;
}

export function manifestText(manifest: Manifest): string {
  return `${toJson({ format: FORMAT, version: VERSION, ...manifest }, 2)}\n`;
}

const isText = (value: unknown): boolean => typeof value === "string";

function isTable(table: SavedTable | undefined): boolean {
  if (!Number.isSafeInteger(table?.rows) || !Array.isArray(table?.columns)) return false;
  return table.columns.every(
    (column: SavedTable["columns"][number]) => isText(column?.name) && KINDS.includes(column.kind),
  );
}

function isSource(source: SourceInfo | undefined): boolean {
  if (!source || !Array.isArray(source.partitionNames ?? [])) return false;
  const { name, strategy, generator, partitionNames, partitions, parallelism, bound, idleTimeout } = source;
  return (
    [name, strategy, generator ?? "", ...(partitionNames ?? [])].every(isText) &&
    [partitions, parallelism].every(Number.isSafeInteger) &&
    [bound, idleTimeout].every((duration) => typeof (duration ?? 0) === "number")
  );
}

function isManifest({ info, assumptions, tables, omitted = [] }: Partial<Manifest>, version: number): boolean {
  const mayLack = (name: AnyTableName) =>
    name === "output" || omitted.includes(name) || (version === 1 && SINCE_VERSION_2.includes(name));
  return (
    Array.isArray(omitted) &&
    omitted.every((name: AnyTableName) => !keptTables([]).includes(name)) &&
    ALL_TABLES.every((name) => (tables?.[name] ? isTable(tables[name]) : mayLack(name))) &&
    (!omitted.includes("records") ||
      [info?.totals?.records, info?.totals?.late, info?.totals?.dropped].every(Number.isSafeInteger)) &&
    Array.isArray(assumptions) &&
    assumptions.every(isText) &&
    Array.isArray(info?.sources) &&
    info.sources.every(isSource) &&
    isText(info.platform) &&
    (info.confluentRules === undefined || isDated(info.confluentRules)) &&
    FLINK_VERSIONS.includes(info.flinkVersion ?? DEFAULT_FLINK_VERSION) &&
    [info.seed, info.start, info.end].every((value) => typeof value === "number")
  );
}

/** Throws a reason that follows "Cannot load PATH: " or "Cannot save to PATH: ". */
export async function readManifest(folder: string): Promise<Manifest> {
  const text = await readFile(join(folder, MANIFEST), "utf8").catch((error: NodeJS.ErrnoException) => {
    if (error.code !== "ENOENT" && error.code !== "ENOTDIR") throw error;
    throw new Error(`it is not a saved run, which is a folder with a ${MANIFEST}`);
  });
  let header: { format?: unknown; version?: unknown } | null;
  try {
    header = JSON.parse(text) as typeof header;
  } catch {
    throw new Error(`its ${MANIFEST} is not JSON`);
  }
  if (header?.format !== FORMAT) throw new Error(`it is not a saved run: its ${MANIFEST} is another program's`);
  if (typeof header.version === "number" && header.version > VERSION) {
    throw new Error(
      `it is a saved run of version ${header.version}, and this Tidemark knows only those up to ${VERSION}. Upgrade Tidemark`,
    );
  }
  let manifest: Manifest;
  try {
    manifest = fromJson(text) as Manifest;
  } catch (cause) {
    throw new Error(`its ${MANIFEST} is damaged (${(cause as Error).message})`, { cause });
  }
  const { version } = header;
  if ((version !== 1 && version !== VERSION) || !isManifest(manifest, version))
    throw new Error(`its ${MANIFEST} is damaged`);
  const { info, assumptions, tables } = manifest;
  const fault = faultInHistory(info);
  if (fault) throw new Error(`its ${MANIFEST} is damaged (${fault})`);
  const sources = info.sources.map((source: SourceInfo) => completed(source, info));
  return { info: { ...info, sources }, assumptions, tables };
}

/** `generator` and `afterSource` are optional in the file. Without them, the strategy as written tells. */
function completed(source: SourceInfo, { observed }: RunInfo): SourceInfo {
  if (source.generator !== undefined) return source;
  const { strategy, bound } = source;
  const [, named = "expression"] = WRITTEN.find(([start]) => strategy.startsWith(start)) ?? [];
  const generator = observed ? null : bound === null ? named : "bounded";
  return { ...source, generator, afterSource: strategy.endsWith(" after the source") };
}
