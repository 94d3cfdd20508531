import { alreadyExists, SqlError, unknownName } from "../error.js";
import type { Path } from "../syntax/ast.js";
import type { AlterFunction, CreateFunction, DropFunction, FunctionBody } from "../syntax/statements.js";

/** A function that CREATE FUNCTION declared. */
export interface DeclaredFunction extends FunctionBody {
  /** As it was written there, without its catalog and database. */
  readonly name: string;
  readonly system: boolean;
  readonly temporary: boolean;
}

/** The database that a name is looked up from. */
interface Home {
  readonly catalog: string;
  readonly name: string;
}

type Declared = Pick<DropFunction, "path" | "temporary" | "system">;

/** A session's own functions. Their names are not case-sensitive, though those of their databases are. */
export class Functions {
  /** By scope, and then by name in lower case. */
  private readonly scopes = new Map<string, Map<string, DeclaredFunction>>();

  copy(): Functions {
    const copy = new Functions();
    for (const [id, scope] of this.scopes) copy.scopes.set(id, new Map(scope));
    return copy;
  }

  get isEmpty(): boolean {
    return [...this.scopes.values()].every((scope) => scope.size === 0);
  }

  /** In the order of Flink's FunctionCatalog. Built-in functions come after the system ones, and before the rest. */
  find(path: Path, from: Home): DeclaredFunction | undefined {
    const scopes = this.visibleFrom(homeOf(path, from)).slice(path.length === 1 ? 0 : 1);
    return scopes.find((scope) => scope.has(keyOf(path)))?.get(keyOf(path));
  }

  namesIn(home: Home): string[] {
    return [...new Set(this.visibleFrom(home).flatMap((scope) => [...scope.keys()]))];
  }

  create(statement: CreateFunction, from: Home): void {
    const { path, className, language, system, temporary, ifNotExists } = statement;
    const scope = this.scopeOf(statement, from);
    const { value: name, span } = path[path.length - 1];
    if (!scope.has(keyOf(path))) scope.set(keyOf(path), { name, className, language, system, temporary });
    else if (!ifNotExists) throw alreadyExists(name, span);
  }

  alter(statement: AlterFunction, from: Home): void {
    const { path, className, language } = statement;
    const declared = this.existing(statement, from);
    if (declared) this.scopeOf(statement, from).set(keyOf(path), { ...declared, className, language });
  }

  drop(statement: DropFunction, from: Home): void {
    if (this.existing(statement, from)) this.scopeOf(statement, from).delete(keyOf(statement.path));
  }

  private existing(statement: AlterFunction | DropFunction, from: Home): DeclaredFunction | undefined {
    const { path, temporary, system, ifExists } = statement;
    const scope = this.scopeOf(statement, from);
    const declared = scope.get(keyOf(path));
    if (declared || ifExists) return declared;
    const { value, span } = path[path.length - 1];
    const what = `${temporary ? "temporary " : ""}${system ? "system " : ""}function`;
    throw unknownName(what, value, [...scope.keys()], span);
  }

  private visibleFrom(home: Home): Map<string, DeclaredFunction>[] {
    return [this.scope("system"), this.scope("temporary", home), this.scope("permanent", home)];
  }

  private scopeOf({ path, temporary, system }: Declared, from: Home): Map<string, DeclaredFunction> {
    if (!system) return this.scope(temporary ? "temporary" : "permanent", homeOf(path, from));
    if (path.length > 1) throw new SqlError("A system function is in no database. Give its name alone.", path[0].span);
    return this.scope("system");
  }

  private scope(kind: "system" | "temporary" | "permanent", home?: Home): Map<string, DeclaredFunction> {
    const id = JSON.stringify([kind, home?.catalog, home?.name]);
    const scope = this.scopes.get(id) ?? new Map<string, DeclaredFunction>();
    this.scopes.set(id, scope);
    return scope;
  }
}

function keyOf(path: Path): string {
  return path[path.length - 1].value.toLowerCase();
}

function homeOf(path: Path, from: Home): Home {
  if (path.length > 3) throw new SqlError("A name has at most three parts: catalog.database.function.", path[0].span);
  return { catalog: path.at(-3)?.value ?? from.catalog, name: path.at(-2)?.value ?? from.name };
}
