import { IN_MEMORY, NamedCatalog, NO_PROPERTIES } from "../catalog/catalog.js";
import type { Properties } from "../catalog/database.js";
import type { Namespace } from "../catalog/namespace.js";
import { toOptions } from "../catalog/options.js";
import { alreadyExists, SqlError, unknownName } from "../error.js";
import type { Note } from "../note.js";
import type { Name, Path, Span } from "../syntax/ast.js";
import type { AlterContainer, CreateContainer, Drop, StatementBody } from "../syntax/statements.js";
import { notDefinedHere } from "./catalog-entries.js";

/** A catalog that so far was only taken to exist keeps what was put in it. */
export function createCatalog(statement: CreateContainer, namespace: Namespace, note: Note): void {
  const name = catalogName(statement.path);
  const catalog = namespace.catalogs.get(name.value) ?? new NamedCatalog(name.value);
  if (catalog.properties && statement.ifNotExists) return;
  if (catalog.properties) throw alreadyExists(name.value, name.span);
  catalog.properties = { options: toOptions(statement.options), comment: statement.comment };
  namespace.catalogs.set(name.value, catalog);
  catalog.defaultDatabase.properties ??= NO_PROPERTIES;
  if (catalog.type !== IN_MEMORY)
    note(`Nothing is contacted: the ${catalog.type} catalog \`${name.value}\` holds only what this script defines.`);
}

export function createDatabase(statement: CreateContainer, namespace: Namespace, note: Note): void {
  const { path, ifNotExists, options, comment } = statement;
  const name = path[path.length - 1];
  const catalog = namespace.catalogOf(path, namespace.current, note);
  if (catalog.name === "examples")
    throw new SqlError("The examples catalog is read-only. USE another catalog.", name.span);
  const database = catalog.databases.get(name.value) ?? catalog.add(name.value);
  if (!database.properties) database.properties = { options: toOptions(options), comment };
  else if (!ifNotExists) throw alreadyExists(name.value, name.span);
}

export function alterContainer(statement: AlterContainer, namespace: Namespace, note: Note): void {
  const { kind, path, comment, set = [], reset = [] } = statement;
  const container =
    kind === "alter-catalog"
      ? namespace.assumedCatalog(catalogName(path), note)
      : namespace.assumedDatabase(path, note);
  const before: Properties | undefined = container.properties;
  if (!before) return note(notDefinedHere(path[path.length - 1]));
  const options = toOptions(before.options.values(), set);
  for (const { key } of reset) options.delete(key);
  container.properties = { options, comment: comment ?? before.comment };
}

export function dropCatalog({ path, ifExists, span }: Drop & { span: Span }, namespace: Namespace): void {
  const name = catalogName(path);
  if (ifExists && !namespace.catalogs.has(name.value)) return;
  const catalog = namespace.catalog(name);
  if (catalog.name === namespace.current.catalog)
    throw new SqlError("A catalog that is in use cannot be dropped. USE CATALOG another first.", span);
  namespace.catalogs.delete(catalog.name);
}

export function dropDatabase(statement: Drop & { span: Span }, namespace: Namespace, note: Note): void {
  const { path, ifExists, cascade, span } = statement;
  const name = path[path.length - 1];
  const catalog = namespace.catalogOf(path, namespace.current, note);
  if (!catalog.databases.has(name.value) && ifExists) return;
  if (!catalog.databases.has(name.value) && catalog.isExternal) return note(notDefinedHere(name));
  const database = namespace.database(path);
  if (database === namespace.current || catalog.name === "examples" || (database.entries.size > 0 && !cascade)) {
    const reason = "Only an empty database that is not in use can be dropped. Drop its tables and USE another.";
    throw new SqlError(reason, span);
  }
  catalog.databases.delete(name.value);
}

export function use(isCatalog: boolean, path: Path, namespace: Namespace, note: Note): void {
  namespace.current = isCatalog
    ? namespace.assumedCatalog(catalogName(path), note).defaultDatabase
    : namespace.assumedDatabase(path, note);
}

export function changeModules(
  { action, names }: StatementBody & { kind: "modules" },
  namespace: Namespace,
  note: Note,
): void {
  const { modules } = namespace;
  const [first] = names;
  if (action === "load") {
    if (modules.has(first.value)) throw new SqlError(`The module \`${first.value}\` is loaded already.`, first.span);
    modules.set(first.value, true);
    if (first.value === "core") return;
    return note(`The module \`${first.value}\` is not loaded: a function that is not built in gets a stand-in.`);
  }
  const missing = names.find(({ value }) => !modules.has(value));
  if (missing && action === "unload") throw unknownName("module", missing.value, [...modules.keys()], missing.span);
  if (action === "unload") return void modules.delete(first.value);
  if (missing) note(`No LOAD MODULE names \`${missing.value}\`, so it is taken to be loaded outside this script.`);
  const used = names.map(({ value }) => value);
  const others = [...modules.keys()].filter((name) => !used.includes(name));
  namespace.modules = new Map([...used, ...others].map((name) => [name, used.includes(name)]));
  if (used[0] !== "core") note(`Flink looks for a function in \`${used[0]}\` first. Here the built-in one is used.`);
}

function catalogName(path: Path): Name {
  if (path.length === 1) return path[0];
  throw new SqlError("A catalog's name has one part. If it has a dot in it, put it in backticks.", path[0].span);
}
