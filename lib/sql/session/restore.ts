import type { OperatorSnapshot, Snapshot, SourceSnapshot } from "../../engine/snapshot.js";
import { verticesOf, type Vertex } from "../../plan/graph.js";
import { isStateful } from "../../plan/kinds.js";
import type { Plan } from "../../plan/plan.js";
import { listed } from "../../text/words.js";
import { IGNORE_UNCLAIMED, RECOVERY_PATH } from "../catalog/settings.js";
import { StoredTopic, type Topic } from "../connectors/topic.js";
import { SqlError } from "../error.js";
import type { Note } from "../note.js";
import type { Option } from "../syntax/ast.js";
import { savepointName, type SavedScan, type SavedSink, type Savepoint } from "./savepoint.js";
import { scanOf } from "./scan-producer.js";
import type { SinkState } from "./sink-state.js";
import { claimState, describeLayout } from "./state-claims.js";
import type { SessionState } from "./state.js";

/** One job's start from a savepoint. As it is planned, its scans and sinks claim what the stopped job's had. */
export class Restore {
  private readonly scans: Set<SavedScan>;
  private readonly sinks: Set<SavedSink>;

  constructor(
    private readonly savepoint: Savepoint,
    private readonly setting: Option,
    private readonly state: SessionState,
  ) {
    this.scans = new Set(savepoint.scans);
    this.sinks = new Set(savepoint.sinks);
  }

  /** `topic` is undefined for a table that makes its rows up. */
  claimScan(table: string, topic: StoredTopic | undefined): SavedScan | undefined {
    const fitting = [...this.scans].filter(({ scan }) =>
      topic ? this.isSame(scan.topic, topic) : scan.name === table && !(scan.topic instanceof StoredTopic),
    );
    const saved = fitting.find(({ scan }) => scan.name === table) ?? fitting.at(0);
    if (saved) this.scans.delete(saved);
    return saved;
  }

  claimSink(topic: StoredTopic): SinkState | undefined {
    const saved = [...this.sinks].find((sink) => sink.topic === topic);
    if (saved) this.sinks.delete(saved);
    return saved?.kept;
  }

  /** The savepoint's state under the ids of this plan. Throws if any has no place in it, unless the script allows that. */
  snapshotFor(plan: Plan, note: Note): () => Snapshot {
    const { path, snapshot, vertices: saved } = this.savepoint;
    const vertices = verticesOf(plan);
    const claims = claimState(saved, vertices, this.sourceClaims(vertices));
    const taken = new Set(claims.values());
    const fresh = vertices.filter((vertex) => holdsState(vertex) && !claims.has(vertex));
    const unclaimed = [
      ...saved.filter((vertex) => holdsState(vertex) && !taken.has(vertex)).map((old) => describeUnclaimed(old, fresh)),
      ...[...this.sinks].flatMap(({ kept, table }) =>
        kept.declared.size > 0 ? [`the upsert materializer of \`${table}\``] : [],
      ),
    ];
    note(`The job starts from ${path}, with its offsets, state and timers and with no watermark.`);
    if (unclaimed.length > 0) note(this.skipping(listed(unclaimed)));
    if (fresh.length > 0) note(`The savepoint has no state for ${listed(fresh.map(describe))}, which is new.`);
    const isReshaped = shapeOf(saved) !== shapeOf(vertices);
    if (isReshaped && unclaimed.length === 0) note(RESHAPED);

    return () => renamed(snapshot(), claims);
  }

  private skipping(unclaimed: string): string {
    const { path } = this.savepoint;
    if (this.state.settings.choice(IGNORE_UNCLAIMED) === "true")
      return `The state of ${unclaimed} is left behind, as '${IGNORE_UNCLAIMED}' allows.`;
    throw new SqlError(
      `This statement cannot start from ${path}: it has no place for the state of ${unclaimed}. Run the query that ` +
        `was stopped, or leave that state behind with SET '${IGNORE_UNCLAIMED}' = 'true'. The path holds for every ` +
        `later job, so to start one afresh, RESET '${this.setting.key}'.`,
      this.setting.span,
    );
  }

  private sourceClaims(vertices: readonly Vertex[]): Map<Vertex, Vertex> {
    const claims = new Map<Vertex, Vertex>();
    for (const vertex of vertices.filter(({ node }) => node.kind === "source")) {
      const scan = scanOf(vertex.node);
      const old = this.savepoint.vertices.find(({ id, node }) =>
        scan ? id === scan.resumed?.id : id === vertex.id && !scanOf(node),
      );
      if (old) claims.set(vertex, old);
    }
    return claims;
  }

  /** A replay decodes a dump again for a table whose definition has changed. */
  private isSame(saved: Topic, topic: StoredTopic): boolean {
    return (
      saved === topic || (this.state.data !== undefined && saved instanceof StoredTopic && saved.name === topic.name)
    );
  }
}

const RESHAPED =
  "The plan has other operators than the stopped job's. Flink names a SQL job's state by the shape of its plan, so it " +
  "may not find that state, where Tidemark does.";

/** The start that the session's settings ask for, if the savepoint is one that it has. */
export function restoreOf(state: SessionState): Restore | undefined {
  const setting = state.settings.get(RECOVERY_PATH);
  const savepoint = setting && state.savepoints?.get(savepointName(setting.value));
  return savepoint && !state.settings.batch ? new Restore(savepoint, setting, state) : undefined;
}

/** For a job that starts from no savepoint. If it was asked to, says why not. */
export function noteNoRestore({ settings, savepoints }: SessionState, note: Note): void {
  const path = settings.get(RECOVERY_PATH)?.value;
  if (!path || !savepoints) return;
  const reason = settings.batch ? "A batch job cannot start from" : "No job of this session took the savepoint";
  const taken = Array.from(savepoints.values(), (savepoint) => savepoint.path);
  const others = taken.length > 0 && !settings.batch ? ` The session has ${listed(taken)}.` : "";
  note(`${reason} '${path}', so the job starts with no state, where its tables say.${others}`);
}

/** The entries that are claimed, each under its claimant's id. */
function renamed(snapshot: Snapshot, claims: ReadonlyMap<Vertex, Vertex>): Snapshot {
  const sources = new Map<string, SourceSnapshot>();
  const operators = new Map<string, OperatorSnapshot>();
  for (const [vertex, { id }] of claims) {
    const source = snapshot.sources.get(id);
    const operator = snapshot.operators.get(id);
    // A generator goes on by itself, with as many partitions as it now has subtasks.
    if (source && !isGenerated(vertex.node)) sources.set(vertex.id, source);
    if (operator) operators.set(vertex.id, operator);
  }
  return { ...snapshot, sources, operators };
}

function isGenerated(node: Plan): boolean {
  const scan = scanOf(node);
  return scan !== undefined && !(scan.topic instanceof StoredTopic);
}

function holdsState({ node }: Vertex): boolean {
  return isStateful(node) || scanOf(node) !== undefined;
}

function shapeOf(vertices: readonly Vertex[]): string {
  const kept = vertices.filter(({ node }) => node.kind !== "sink");
  return JSON.stringify(kept.map(({ id, inputs }) => [id, inputs.map((input) => input.id)]));
}

function describe({ node, name }: Vertex): string {
  return node.kind === "source" ? `the source \`${name}\`` : `the ${name}`;
}

function describeUnclaimed(old: Vertex, fresh: readonly Vertex[]): string {
  const successor = isStateful(old.node) && fresh.find(({ name }) => name === old.name);
  if (!successor) return describe(old);
  return `${describe(old)}, which kept ${describeLayout(old.node)} and would now keep ${describeLayout(successor.node)}`;
}
