import { alreadyExists, SqlError, unknownName } from "../error.js";
import { planQuery } from "../planner/query.js";
import type { Span } from "../syntax/ast.js";
import type { CreateView, Drop, Statement } from "../syntax/statements.js";
import { alterTable } from "./alter-table.js";
import { createTable } from "./create-table.js";
import { describe, show } from "./describe.js";
import { prepareInserts } from "./insert.js";
import { JobCatalog } from "./job-catalog.js";
import type { Outcome } from "./result.js";
import type { SessionState } from "./state.js";
import { StatementJob } from "./statement-job.js";

/** Carries a statement out. A job that it makes is left for the caller to start. */
export function perform(statement: Statement, state: SessionState): Outcome {
  const { namespace, settings, cluster } = state;
  switch (statement.kind) {
    case "query": {
      const catalog = new JobCatalog(state);
      const relation = planQuery(statement.query, catalog.from());
      return { relation, job: new StatementJob("select", relation.plan, catalog, state) };
    }
    case "insert":
      return { job: prepareInserts(statement.inserts, state) };
    case "create-table": {
      const notes: string[] = [];
      return { notes, job: createTable(statement, state, notes) };
    }
    case "alter-table":
      alterTable(statement, state);
      return {};
    case "create-view":
      createView(statement, state);
      return {};
    case "create-database": {
      const { path, ifNotExists } = statement;
      const name = path[path.length - 1];
      const siblings = namespace.inCatalog(path.length > 1 ? path[0] : { ...name, value: namespace.current.catalog });
      if (siblings[0].readOnly)
        throw new SqlError("The examples catalog is read-only. USE another catalog.", name.span);
      if (!siblings.some((database) => database.name === name.value)) {
        namespace.databases.push({
          catalog: siblings[0].catalog,
          name: name.value,
          readOnly: false,
          entries: new Map(),
        });
      } else if (!ifNotExists) throw alreadyExists(name.value, name.span);
      return {};
    }
    case "create-function":
      namespace.functions.create(statement, namespace.current);
      return {};
    case "alter-function":
      namespace.functions.alter(statement, namespace.current);
      return {};
    case "drop-function":
      namespace.functions.drop(statement, namespace.current);
      return {};
    case "drop":
      drop(statement, state);
      return {};
    case "use":
      namespace.current = statement.catalog
        ? namespace.inCatalog(statement.path[0])[0]
        : namespace.database(statement.path);
      return {};
    case "set":
      if (statement.option) return { notes: settings.set(statement.option) };
      return { listing: { columns: ["key", "value"], rows: settings.list().map(({ key, value }) => [key, value]) } };
    case "reset":
      settings.reset(statement.option);
      return {};
    case "describe":
      return { listing: describe(namespace.find(statement.path), statement.extended, state) };
    case "show":
      return { listing: show(statement, state) };
    case "stop-job": {
      const task = cluster.running().find(({ id }) => id === statement.id);
      if (!task)
        throw unknownName(
          "running job",
          statement.id,
          cluster.running().map(({ id }) => id),
          statement.span,
        );
      task.status = "CANCELED";
      return {};
    }
  }
}

function createView({ path, columns, query, ifNotExists, replace }: CreateView, state: SessionState): void {
  const { database, name, entry } = state.namespace.writablePlace(path);
  if (entry && ifNotExists) return;
  if (entry && !(replace && entry.kind === "view")) throw alreadyExists(name.value, name.span);
  const { fields } = planQuery(query, new JobCatalog(state).from());
  if (columns && columns.length !== fields.length) {
    throw new SqlError(`The view names ${columns.length} columns, and its query has ${fields.length}.`, name.span);
  }
  database.entries.set(name.value, { kind: "view", name: name.value, query, columns, home: state.namespace.current });
}

function drop({ what, path, ifExists, span }: Drop & { span: Span }, { namespace }: SessionState): void {
  if (what === "database") {
    if (ifExists && !namespace.databases.some(({ name }) => name === path[path.length - 1].value)) return;
    const database = namespace.database(path);
    if (database === namespace.current || database.entries.size > 0) {
      throw new SqlError(
        "Only an empty database that is not in use can be dropped. Drop its tables and USE another.",
        span,
      );
    }
    namespace.databases.splice(namespace.databases.indexOf(database), 1);
    return;
  }
  const { database, name, entry } = namespace.writablePlace(path);
  if (!entry && ifExists) return;
  if (!entry && what === "table") namespace.writableTable(path);
  if (!entry) throw unknownName(what, name.value, [...database.entries.keys()], name.span);
  if (entry.kind !== what)
    throw new SqlError(`\`${name.value}\` is a ${entry.kind}. Write DROP ${entry.kind.toUpperCase()}.`, name.span);
  database.entries.delete(name.value);
}
