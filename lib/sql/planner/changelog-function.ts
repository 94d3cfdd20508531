import { RowElement, type Element, type Row, type RowKind } from "../../plan/element.js";
import { SqlError, unknownName } from "../error.js";
import type { Expression, From } from "../syntax/ast.js";
import { typeOf } from "../types.js";
import { calc, retracting } from "./calc.js";
import { internalId, type Planning } from "./planning.js";
import type { Field, Relation } from "./relation.js";
import { Columns, termOf } from "./scope.js";

type ChangelogCall = Extract<From, { kind: "changelog" }>;

const KINDS = new Map<string, RowKind>([
  ["INSERT", "+I"],
  ["UPDATE_BEFORE", "-U"],
  ["UPDATE_AFTER", "+U"],
  ["DELETE", "-D"],
]);

/** TO_CHANGELOG and FROM_CHANGELOG move a row's kind into a column and back. Time attributes stay what they are. */
export function planChangelogFunction(planning: Planning, call: ChangelogCall, input: Relation): Relation {
  return call.name === "TO_CHANGELOG" ? toChangelog(planning, call, input) : fromChangelog(planning, call, input);
}

function toChangelog(planning: Planning, call: ChangelogCall, input: Relation): Relation {
  const name = call.op?.value ?? "op";
  if (input.fields.some((field) => field.name === name)) {
    const reason = `The table has a column \`${name}\` already. Name another with op => DESCRIPTOR(name).`;
    throw new SqlError(reason, call.op?.span ?? call.span);
  }
  const pairs = entriesOf(planning, call).flatMap(([kinds, code]) => split(kinds).map((kind) => ({ kind, code })));
  const codes = new Map(checkKinds(pairs, call).map(({ kind, code }) => [kind, code]));
  const op: Field = { name, id: internalId(planning), type: typeOf("STRING") };
  const { plan, fields, updating } = retracting(planning, input);
  const converted = calc(
    planning,
    plan,
    (element, _, emit) => {
      const code = codes.get(updating ? (element.kind ?? "+I") : "+I");
      if (code !== undefined) emit(changed(element, { ...rowOf(element, fields), [op.id]: code }, undefined));
    },
    codes.size < KINDS.size,
  );
  return { plan: converted, fields: [op, ...fields], updating: false };
}

function fromChangelog(planning: Planning, call: ChangelogCall, input: Relation): Relation {
  if (input.updating) throw new SqlError("FROM_CHANGELOG reads rows that are only appended. These update.", call.span);
  const name = call.op?.value ?? "op";
  const span = call.op?.span ?? call.span;
  const op = input.fields.find((field) => field.name === name);
  const names = input.fields.map((field) => field.name);
  if (!op) throw unknownName("column", name, names, span);
  if (op.type.name !== "STRING") throw new SqlError(`The column \`${name}\` must be a STRING. Cast it.`, span);

  const pairs = entriesOf(planning, call).map(([code, kind]) => ({ kind: kind.trim(), code }));
  const kinds = new Map(checkKinds(pairs, call).flatMap(({ kind, code }) => split(code).map((one) => [one, kind])));
  const mapped = new Set(kinds.values());
  if (mapped.has("+U") && !mapped.has("-U"))
    throw new SqlError("op_mapping has UPDATE_AFTER, so it needs a code for UPDATE_BEFORE too.", call.span);

  const fields = input.fields.filter((field) => field !== op);
  const plan = calc(planning, input.plan, (element, _, emit) => {
    const code = (element.get(op.id) ?? null) as string | null;
    const kind = code === null ? undefined : kinds.get(code);
    if (!kind) {
      const known = [...kinds.keys()].map((one) => `'${one}'`).join(", ");
      const found = code === null ? "NULL" : `'${code}'`;
      throw new SqlError(
        `A row has ${found} in \`${name}\`, and the codes are ${known}. Map it or filter it out.`,
        span,
      );
    }
    emit(changed(element, rowOf(element, fields), kind));
  });
  return { plan, fields, updating: true };
}

/** Without op_mapping, each kind's code is its name. */
function entriesOf({ catalog }: Planning, { mapping }: ChangelogCall): [string, string][] {
  if (!mapping) return [...KINDS.keys()].map((name) => [name, name]);
  const value = constantOf(mapping, catalog.zone);
  if (value instanceof Map && [...value].flat().every((part) => typeof part === "string"))
    return [...(value as Map<string, string>)];
  throw new SqlError("op_mapping must be a constant MAP of strings, such as MAP['INSERT', 'INSERT'].", mapping.span);
}

function constantOf(expression: Expression, zone: string): unknown {
  return termOf(expression, new Columns([], zone)).constant?.value;
}

function checkKinds(pairs: { kind: string; code: string }[], { mapping, span }: ChangelogCall) {
  return pairs.map(({ kind: name, code }, at) => {
    const kind = KINDS.get(name);
    if (!kind) throw unknownName("kind of change", name, [...KINDS.keys()], mapping?.span ?? span);
    if (pairs.findIndex((other) => other.kind === name) < at)
      throw new SqlError(`op_mapping has ${name} twice. Name each kind of change once.`, mapping?.span ?? span);
    return { kind, code };
  });
}

const split = (list: string) => list.split(",").map((part) => part.trim());

function rowOf(element: Element, fields: readonly Field[]): Row {
  return Object.fromEntries(fields.map(({ id }) => [id, element.get(id) ?? null]));
}

function changed({ timestamp, origin }: Element, row: Row, kind: RowKind | undefined): Element {
  return new RowElement(row, timestamp, origin, { kind });
}
