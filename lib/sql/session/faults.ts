import { nearest } from "../../text/checks.js";
import { MAX_FAULTS, SqlError, together, UnknownName, Unsupported } from "../error.js";
import { builtInNames, checkCall } from "../expressions/calls.js";
import type { Advance } from "../syntax/parse.js";
import { withoutPart } from "../syntax/repair.js";
import type { Statement } from "../syntax/statements.js";
import { nodesIn } from "../syntax/walk.js";
import { perform } from "./perform.js";
import { scratchOf } from "./scratch.js";
import type { SessionState } from "./state.js";
import { withUserFunctions } from "./user-functions.js";

/** How often one statement is planned again, each time without one more faulty part. */
const MAX_REPAIRS = 20;
/** A long statement is planned again less often: this many characters in all. */
const MAX_REPAIRED_LENGTH = 500_000;

type Step = Statement | Advance;

/**
 * Runs each step. If a statement does not parse, none is run, and if one fails, those after it are not. Either way the
 * rest are checked on a copy of the session, and one error lists every fault.
 */
export function runScript<One extends Step, Result>(
  steps: readonly One[],
  state: SessionState,
  run: (step: One) => Result,
): Result[] {
  if (steps.some(({ kind }) => kind === "unreadable")) throw new ScriptCheck(state).faultsIn(steps);
  return steps.map((step, at) => {
    try {
      return run(step);
    } catch (error) {
      throw error instanceof SqlError ? new ScriptCheck(state).faultsIn(steps.slice(at), error) : error;
    }
  });
}

class ScriptCheck {
  private readonly state: SessionState;
  private readonly errors: SqlError[] = [];
  /** The names that a faulty statement was to define or change. */
  private readonly spoilt = new Set<string>();
  /** Set while a faulty USE leaves it open which database a name is in. */
  private isLost = false;
  private checkedInPart = 0;

  constructor(state: SessionState) {
    this.state = scratchOf(state);
  }

  /** `known` is what the first step threw when it ran. */
  faultsIn(steps: readonly Step[], known?: SqlError): SqlError {
    for (const [at, step] of steps.entries()) {
      if (this.errors.length > MAX_FAULTS) break;
      const found = step.kind === "advance" ? [] : this.check(step);
      // A fault in the data does not show on the copy, where the same statement may find its own table made.
      const isOfData = at === 0 && known && !found.some(({ message }) => message === known.message);
      if (isOfData) this.spoilt.clear();
      this.errors.push(...(isOfData ? [known] : found));
    }
    const count = this.checkedInPart;
    const statements = count === 1 ? "One statement depends" : `${count} statements depend`;
    return together(this.errors, count > 0 ? `${statements} on these, and could be checked only in part.` : "");
  }

  private check(written: Statement): SqlError[] {
    const { namespace, functions } = this.state;
    const statement = written.kind === "unreadable" ? written : withUserFunctions(written, namespace, functions);
    if (statement.kind === "unreadable") {
      for (const word of statement.heading) this.spoilt.add(word);
      this.isLost ||= statement.heading.at(0)?.toUpperCase() === "USE";
      return [...statement.errors];
    }
    if (statement.kind === "stop-job" || statement.kind === "describe-job") return [];
    if (statement.kind === "insert" && statement.inserts.length > 1) {
      const found: SqlError[] = [];
      for (const insert of statement.inserts)
        if (found.length <= MAX_FAULTS) found.push(...this.check({ ...statement, inserts: [insert] }));
      return found;
    }
    const isDoubtful = this.isLost || namesIn(statement).some((name) => this.spoilt.has(name));
    const planned = this.plan(statement);
    if (statement.kind === "use") this.isLost = planned.length > 0 || (this.isLost && !statement.catalog);
    if (planned.length === 0 && !isDoubtful) return [];
    if ("path" in statement && statement.path && statement.kind !== "use")
      this.spoilt.add(statement.path[statement.path.length - 1].value);
    if (isDoubtful && planned.length > 0) this.checkedInPart++;

    const sure = isDoubtful ? planned.filter((error) => error instanceof Unsupported) : planned;
    const all = [...sure, ...this.missingTables(statement), ...this.missingFunctions(statement)];
    const isNew = (error: SqlError, at: number) =>
      all.findIndex(({ span }) => span.start === error.span.start && span.text === error.span.text) === at;
    return all.filter(isNew).sort((a, b) => a.span.start - b.span.start);
  }

  /** Its first fault, and those that show once each faulty part is left out, if leaving it out cannot cause them. */
  private plan(statement: Statement): SqlError[] {
    const found: SqlError[] = [];
    const missing: string[] = [];
    let attempt: Statement | undefined = statement;
    const limit = Math.min(MAX_REPAIRS, MAX_REPAIRED_LENGTH / (statement.span.end - statement.span.start));
    for (let repairs = 0; attempt && repairs <= limit; repairs++) {
      const current: Statement = attempt;
      const error = faultOf(() => perform(current, this.state), repairs > 0);
      if (!error) break;
      const isMissing = error instanceof UnknownName && !nearest(error.missing, missing);
      if (repairs === 0 || error instanceof Unsupported || isMissing) found.push(error);
      if (error instanceof UnknownName) missing.push(error.missing);
      attempt = withoutPart(current, error.span);
    }
    return found;
  }

  private missingTables(statement: Statement): SqlError[] {
    if (this.isLost) return [];
    const nodes = nodesIn(statement);
    const local = nodes.flatMap((node) => (node.kind === "with" ? node.tables.map(({ name }) => name.value) : []));
    const paths = nodes.flatMap((node) => (node.kind === "table" ? [node.path] : []));
    return paths
      .filter((path) => !path.some(({ value }) => this.spoilt.has(value) || local.includes(value)))
      .slice(0, MAX_FAULTS)
      .flatMap((path) => faultOf(() => this.state.namespace.find(path)) ?? []);
  }

  private missingFunctions(statement: Statement): SqlError[] {
    const builtIn = new Set(builtInNames());
    const spoilt = new Set([...this.spoilt].map((name) => name.toUpperCase()));
    const calls = nodesIn(statement).flatMap((node) => (node.kind === "call" && !builtIn.has(node.name) ? node : []));
    return calls.slice(0, MAX_FAULTS).flatMap((call) => {
      if (call.user || !call.path || call.path.some(({ value }) => spoilt.has(value.toUpperCase()))) return [];
      return faultOf(() => checkCall(call)) ?? [];
    });
  }
}

/** A repaired statement may be one that no text parses to, so whatever else it throws is not the user's concern. */
function faultOf(attempt: () => unknown, isRepaired = false): SqlError | undefined {
  try {
    attempt();
    return undefined;
  } catch (error) {
    if (error instanceof SqlError) return error;
    if (isRepaired) return undefined;
    throw error;
  }
}

/** Those of the catalogs, databases, tables, views and functions that a statement uses. */
function namesIn(statement: Statement): string[] {
  const inner = "statement" in statement ? namesIn(statement.statement) : [];
  const paths = [
    ...nodesIn(statement).flatMap((node) => (node.kind !== "column" && "path" in node && node.path ? [node.path] : [])),
    ...(statement.kind === "insert" ? statement.inserts.map(({ path }) => path) : []),
    ...(statement.kind === "create-table" && statement.like ? [statement.like.path] : []),
  ];
  return [...inner, ...paths.flat().map(({ value }) => value)];
}
