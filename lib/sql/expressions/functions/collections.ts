import { show } from "../../../time/show.js";
import { SqlError, unknownName } from "../../error.js";
import { formatType, typeOf, type SqlType } from "../../types.js";
import { apply, withNullable } from "../apply.js";
import { BOOLEAN, INT, orNull, overload, ownType, scalar, STRING, type Family, type Site } from "../builtin.js";
import { merge } from "../coercion.js";
import { compareValues } from "../values.js";
import { unify } from "./logic.js";

type SqlMap = Map<unknown, unknown>;

const arrayOf = (element: SqlType) => typeOf("ARRAY", false, { element });
const elementType = (site: Site) => ownType(site).element ?? typeOf("NULL");
const anElement = (site: Site) => orNull(elementType(site));
const equalTo = (value: unknown) => (item: unknown) => compareValues(item, value) === 0;

/** Refuses to look for the second argument among values that it can never equal. */
function checkNeedle({ args, span }: Site, among: SqlType = typeOf("NULL")): void {
  if (merge(among, args[1].type)) return;
  throw new SqlError(`This looks for a ${formatType(args[1].type)} among values of ${formatType(among)}.`, span);
}

function searching(
  type: (site: Site) => SqlType,
  seesNull: boolean,
  run: (items: unknown[], value: unknown) => unknown,
) {
  return overload("array, any", (site) => {
    checkNeedle(site, elementType(site));
    const search = (items: unknown[] | null, value: unknown) => items && run(items, value);
    return apply(withNullable(type(site), ownType(site).nullable), site.args, search, site.span, seesNull);
  });
}

const extreme = (index: number) =>
  scalar("array", anElement, (items: unknown[]) =>
    items
      .filter((item) => item !== null)
      .sort(compareValues)
      .at(index),
  );

function sorted(items: unknown[], ascending = true, nullsFirst = ascending): unknown[] {
  const values = items.filter((item) => item !== null).sort((a, b) => compareValues(a, b) * (ascending ? 1 : -1));
  const nulls = items.filter((item) => item === null);
  return nullsFirst ? [...nulls, ...values] : [...values, ...nulls];
}

function field(site: Site) {
  const { fields = [], nullable } = ownType(site);
  const name = String(site.args[1].constant?.value);
  const found = fields.find((one) => one.name === name);
  const names = fields.map((one) => one.name);
  if (!found) throw unknownName("field", name, names, site.span);
  const type = withNullable(found.type, nullable || found.type.nullable);
  return apply(type, [site.args[0]], (row: Record<string, unknown>) => row[name], site.span);
}

export const COLLECTIONS: Family = {
  ARRAY: overload("any...", (site) => {
    const [element, args] = unify(site.args, site);
    return apply(arrayOf(element), args, (...items: unknown[]) => items, site.span, true);
  }),
  MAP: overload("any, any...", (site) => {
    if (site.args.length % 2 === 1) throw new SqlError("A MAP takes pairs: MAP['a', 1, 'b', 2].", site.span);
    const everyOther = (first: number) => site.args.filter((_, i) => i % 2 === first);
    const [[key, keys], [element, values]] = [unify(everyOther(0), site), unify(everyOther(1), site)];
    const make = (...all: unknown[]) => new Map(keys.map((_, i) => [all[i], all[keys.length + i]]));
    return apply(typeOf("MAP", false, { key, element }), [...keys, ...values], make, site.span, true);
  }),
  ROW: overload("any...", ({ args, span }) => {
    const fields = args.map(({ type }, i) => ({ name: `EXPR$${i}`, type }));
    const make = (...values: unknown[]) => Object.fromEntries(fields.map(({ name }, i) => [name, values[i]]));
    return apply(typeOf("ROW", false, { fields }), args, make, span, true);
  }),
  FIELD: overload("row, string", field),
  ITEM: [
    overload("array, integer", (site) => {
      const index = site.args[1].constant?.value;
      if (typeof index === "number" && index < 1) {
        throw new SqlError(`Arrays count from 1, so ${show(index)} is no index.`, site.span);
      }
      return apply(anElement(site), site.args, (items: unknown[], at: number) => items[at - 1], site.span);
    }),
    overload("map, any", (site) => {
      checkNeedle(site, ownType(site).key);
      const get = (map: SqlMap, key: unknown) =>
        map.get(typeof key === "object" ? [...map.keys()].find(equalTo(key)) : key);
      return apply(anElement(site), site.args, get, site.span);
    }),
    overload("row, string", field),
  ],
  CARDINALITY: [
    scalar("array", INT, (items: unknown[]) => items.length),
    scalar("map", INT, (map: SqlMap) => map.size),
  ],
  ELEMENT: scalar("array", anElement, (items: unknown[]) => {
    if (items.length <= 1) return items[0];
    throw new RangeError(`ELEMENT takes an array of at most one element, and this one has ${items.length}.`);
  }),
  ARRAY_CONTAINS: searching(
    () => BOOLEAN,
    true,
    (items, value) => items.some(equalTo(value)),
  ),
  ARRAY_POSITION: searching(
    () => INT,
    false,
    (items, value) => items.findIndex(equalTo(value)) + 1,
  ),
  ARRAY_REMOVE: searching(ownType, true, (items, value) => items.filter((item) => !equalTo(value)(item))),
  ARRAY_REVERSE: scalar("array", ownType, (items: unknown[]) => [...items].reverse()),
  ARRAY_SORT: scalar("array, boolean?, boolean?", ownType, sorted),
  ARRAY_CONCAT: overload("array...", (site) =>
    apply(...unify(site.args, site), (...arrays: unknown[][]) => arrays.flat(), site.span),
  ),
  ARRAY_MIN: extreme(0),
  ARRAY_MAX: extreme(-1),
  ARRAY_JOIN: overload("array, string, string?", (site) => {
    if (!merge(elementType(site), STRING)) {
      throw new SqlError("ARRAY_JOIN takes an array of text. Write CAST(a AS ARRAY<STRING>).", site.span);
    }
    const join = (items: (string | null)[], separator: string, forNull?: string) =>
      items.flatMap((item) => item ?? forNull ?? []).join(separator);
    return apply(orNull(STRING), site.args, join, site.span);
  }),
  MAP_KEYS: scalar(
    "map",
    (site) => arrayOf(ownType(site).key ?? typeOf("NULL")),
    (map: SqlMap) => [...map.keys()],
  ),
  MAP_VALUES: scalar(
    "map",
    (site) => arrayOf(elementType(site)),
    (map: SqlMap) => [...map.values()],
  ),
};
