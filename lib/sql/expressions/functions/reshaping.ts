import { SqlError } from "../../error.js";
import { typeOf, type SqlType } from "../../types.js";
import { apply, withNullable } from "../apply.js";
import { overload, ownType, scalar, type Family, type Site } from "../builtin.js";
import { cast } from "../cast.js";
import { commonType } from "../coercion.js";
import { keyOf } from "../values.js";
import { unify } from "./logic.js";

type SqlMap = Map<unknown, unknown>;

const NULL = typeOf("NULL");
const itemType = ({ element }: SqlType) => element ?? NULL;

function distinct(items: readonly unknown[]): unknown[] {
  return [...new Map(items.map((item) => [keyOf([item]), item])).values()];
}

/** Keys that are equal are one key, and the later value wins. */
function mapOf(entries: readonly (readonly [unknown, unknown])[]): SqlMap {
  return new Map(new Map(entries.map((entry) => [keyOf([entry[0]]), entry])).values());
}

function adding(put: (items: unknown[], item: unknown) => unknown[]) {
  return overload("array, any", ({ args: [array, item], zone, span }) => {
    const element = commonType([itemType(array.type), item.type], span);
    const type = typeOf("ARRAY", array.type.nullable, { element });
    const args = [cast(array, type, zone, span), cast(item, element, zone, span)];
    return apply(type, args, (items: unknown[] | null, value: unknown) => items && put(items, value), span, true);
  });
}

function sifting(keepsShared: boolean) {
  return overload("array, array", (site) => {
    const sift = (items: unknown[], others: unknown[]) => {
      const keys = new Set(others.map((item) => keyOf([item])));
      return distinct(items).filter((item) => keys.has(keyOf([item])) === keepsShared);
    };
    return apply(...unify(site.args, site), sift, site.span);
  });
}

function slice(items: unknown[], from: number, to = items.length): unknown[] {
  const place = (index: number) => (index < 0 ? index + items.length + 1 : index);
  return items.slice(Math.max(1, place(from)) - 1, Math.max(0, place(to) || 1));
}

function mapFromArrays({ args, span }: Site) {
  const type = typeOf("MAP", false, { key: itemType(args[0].type), element: itemType(args[1].type) });
  const zip = (keys: unknown[], values: unknown[]) => {
    if (keys.length === values.length) return mapOf(keys.map((key, at) => [key, values[at]]));
    throw new RangeError(`MAP_FROM_ARRAYS has ${keys.length} keys and ${values.length} values. Give as many of each.`);
  };
  return apply(type, args, zip, span);
}

function entriesType(site: Site): SqlType {
  const { key = NULL, element = NULL } = ownType(site);
  const fields = [
    { name: "key", type: key },
    { name: "value", type: element },
  ];
  return typeOf("ARRAY", false, { element: typeOf("ROW", true, { fields }) });
}

/** A structured type is held as a ROW. */
function withFields({ name, args: [first, ...pairs], span }: Site) {
  const fields = new Map(first.type.fields?.map((field) => [field.name, field.type]));
  const names = pairs.filter((_, at) => at % 2 === 0).map(({ constant }) => constant?.value);
  const values = pairs.filter((_, at) => at % 2 === 1);
  if (names.length !== values.length || !names.every((one) => typeof one === "string"))
    throw new SqlError(`After its first argument, ${name} takes pairs of a literal name and a value.`, span);
  names.forEach((one, at) => fields.set(one, values[at].type));
  const type = typeOf("ROW", false, { fields: [...fields].map(([field, type]) => ({ name: field, type })) });
  const make = (base: unknown, ...given: unknown[]) =>
    base === null
      ? null
      : { ...(first.type.fields && (base as object)), ...Object.fromEntries(names.map((one, at) => [one, given[at]])) };
  return apply(withNullable(type, first.type.nullable), [first, ...values], make, span, true);
}

/** The functions that make one collection from others. */
export const RESHAPING: Family = {
  ARRAY_DISTINCT: scalar("array", ownType, distinct),
  ARRAY_APPEND: adding((items, item) => [...items, item]),
  ARRAY_PREPEND: adding((items, item) => [item, ...items]),
  ARRAY_SLICE: scalar("array, integer, integer?", ownType, slice),
  ARRAY_UNION: overload("array, array", (site) =>
    apply(...unify(site.args, site), (a: unknown[], b: unknown[]) => distinct([...a, ...b]), site.span),
  ),
  ARRAY_INTERSECT: sifting(true),
  ARRAY_EXCEPT: sifting(false),
  MAP_FROM_ARRAYS: overload("array, array", mapFromArrays),
  MAP_ENTRIES: scalar("map", entriesType, (map: SqlMap) => [...map].map(([key, value]) => ({ key, value }))),
  MAP_UNION: overload("map...", (site) =>
    apply(...unify(site.args, site), (...maps: SqlMap[]) => mapOf(maps.flatMap((map) => [...map])), site.span),
  ),
  OBJECT_OF: [overload("string", withFields), overload("string, any...", withFields)],
  OBJECT_UPDATE: overload("row, any...", withFields),
};
