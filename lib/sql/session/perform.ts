import { isConfluent } from "../../plan/platform.js";
import { together, unknownName, unsupported } from "../error.js";
import type { Note } from "../note.js";
import { planQuery } from "../planner/query.js";
import type { Option, Span } from "../syntax/ast.js";
import { textLiteral } from "../syntax/literals.js";
import { sourceOf } from "../syntax/parse.js";
import type { Statement } from "../syntax/statements.js";
import { rewritten } from "../syntax/walk.js";
import { alterTable } from "./alter-table.js";
import {
  alterContainer,
  changeModules,
  createCatalog,
  createDatabase,
  dropCatalog,
  dropDatabase,
  use,
} from "./catalog-containers.js";
import { createView, dropEntry, rename } from "./catalog-entries.js";
import { jobOfInserts, truncate } from "./catalog-targets.js";
import type { Task } from "./cluster.js";
import { createTable } from "./create-table.js";
import { describeObject } from "./describe.js";
import { explain } from "./explain.js";
import { JobCatalog } from "./job-catalog.js";
import type { Outcome } from "./result.js";
import { scratchOf } from "./scratch.js";
import { jobListing, show } from "./show.js";
import type { SessionState } from "./state.js";
import { StatementJob } from "./statement-job.js";
import { stopJob } from "./stop-job.js";

/** Carries a statement out. A job that it makes is left for the caller to start. */
export function perform(statement: Statement, state: SessionState): Outcome {
  const notes = [...(statement.notes ?? [])];
  const outcome = outcomeOf(withCurrentDatabase(statement, state), state, notes) ?? {};
  const unique = [...new Set(notes)];
  outcome.job?.job.assumptions.push(...unique);
  return { ...outcome, notes: [...unique, ...(outcome.notes ?? [])] };
}

/** CURRENT_DATABASE() is the database of the statement that calls it, so it is a literal from then on. */
function withCurrentDatabase(statement: Statement, { namespace }: SessionState): Statement {
  if (statement.kind === "unreadable" || !/CURRENT_DATABASE/i.test(sourceOf(statement.span))) return statement;
  const literal = textLiteral(namespace.current.name);
  return rewritten(statement, (call) =>
    call.kind === "call" && call.name === "CURRENT_DATABASE" && call.args.length === 0
      ? { ...literal, span: call.span }
      : call,
  );
}

function outcomeOf(statement: Statement, state: SessionState, notes: string[]): Outcome | void {
  const { namespace, settings, cluster } = state;
  const note = (text: string) => void notes.push(text);
  switch (statement.kind) {
    case "query": {
      const catalog = new JobCatalog(state);
      const relation = planQuery(statement.query, catalog.from());
      return { relation, job: new StatementJob("select", relation.plan, catalog, state) };
    }
    case "insert":
      return { job: jobOfInserts(statement.inserts, state, note) };
    case "explain":
      return explain(perform(statement.statement, scratchOf(state)), statement.statement.span);
    case "compile-plan":
      perform(statement.statement, scratchOf(state));
      return void namespace.plans.set(statement.file, statement.statement);
    case "execute-plan": {
      const compiled = namespace.plans.get(statement.file);
      if (compiled) return perform(compiled, state);
      throw unsupported("A plan from a file", statement.span, "Give the INSERT that it was compiled from.");
    }
    case "create-table":
      return { job: createTable(statement, state, notes) };
    case "alter-table":
      return alterTable(statement, state, notes);
    case "truncate":
      return truncate(statement.path, state, note);
    case "create-view":
      return createView(statement, state, notes);
    case "rename-view":
      return rename(statement.path, statement.to, state, notes);
    case "create-catalog":
      return createCatalog(statement, namespace, note);
    case "create-database":
      return createDatabase(statement, namespace, note);
    case "alter-catalog":
    case "alter-database":
      return alterContainer(statement, namespace, note);
    case "create-function":
      return namespace.functions.create(statement, namespace.current);
    case "alter-function":
      return namespace.functions.alter(statement, namespace.current);
    case "drop-function":
      return namespace.functions.drop(statement, namespace.current);
    case "drop":
      if (statement.what === "catalog") return dropCatalog(statement, namespace);
      if (statement.what === "database") return dropDatabase(statement, namespace, note);
      return dropEntry(statement, state, notes);
    case "use":
      return use(statement.catalog, statement.path, namespace, note);
    case "modules":
      return changeModules(statement, namespace, note);
    case "jar":
      if (statement.action === "remove") return void namespace.jars.delete(statement.file);
      namespace.jars.add(statement.file);
      return note("Tidemark loads no jars.");
    case "set":
      if (statement.option) return set(statement.option, state, note);
      return { listing: { columns: ["key", "value"], rows: settings.list().map(({ key, value }) => [key, value]) } };
    case "reset":
      return settings.reset(statement.option);
    case "describe":
      return { listing: describeObject(statement, state) };
    case "show":
      return { listing: show(statement, state) };
    case "describe-job":
      return { listing: jobListing([taskAmong(cluster.tasks, "job", statement)]) };
    case "stop-job":
      return stopJob(taskAmong(cluster.running(), "running job", statement), statement, state, note);
    case "skipped":
      return;
    case "unreadable":
      throw together(statement.errors);
  }
}

/** Confluent's two settings for the current catalog and database are USE by another name. */
function set(option: Option, { namespace, settings, options }: SessionState, note: Note): void {
  const { key, value, span } = option;
  const isUse = isConfluent(options.platform) && ["sql.current-catalog", "sql.current-database"].includes(key);
  if (!isUse) return settings.set(option).forEach(note);
  use(key === "sql.current-catalog", [{ value, span }], namespace, note);
}

function taskAmong(tasks: readonly Task[], what: string, { id, span }: { id: string; span: Span }): Task {
  const ids = tasks.map((task) => task.id);
  if (!ids.includes(id)) throw unknownName(what, id, ids, span);
  return tasks[ids.indexOf(id)];
}
