import { checkName } from "../text/checks.js";
import { show } from "../time/show.js";
import type { StoredColumn } from "./column.js";
import type { Facts } from "./format.js";
import { CaptureOptionError, checkOption, flag, type CaptureOptions } from "./options.js";
import { looksLike } from "./times.js";

export interface Roles {
  readonly eventTime: StoredColumn;
  readonly arrivalTime?: StoredColumn;
  readonly partition?: StoredColumn;
  readonly offset?: StoredColumn;
  readonly key?: StoredColumn;
  /** Columns of times that got no role. */
  readonly otherTimes: readonly string[];
}

const EVENT_NAME = /(^| )(event ?(time|ts|timestamp|at|date ?time)|row ?time)( (ms|millis|s|us|ns|utc))?$/;
const ARRIVAL_NAME = /arriv|receiv|ingest|append|(^| )seen( |$)|broker|kafka|processing|processed/;
const TIME_NAME = /time|date|epoch|stamp|zeit|(^| )(ts|t|at|when|created|occurred|sent|millis)( |$)/;
const NAMES = { partition: /^(kafka )?partition( id)?$/, offset: /^(kafka )?offset$/, key: /^(kafka |message )?key$/ };

/** `eventTime`, `Event Time` and `EVENT_TIME` are one name. */
function words(name: string): string {
  return name
    .replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]+/gu, " ")
    .trim();
}

/** Whether a row of text reads as the names of columns that we look for. */
export function namesARole(name: string): boolean {
  const plain = words(name);
  return (
    plain.length <= 30 && [TIME_NAME, ARRIVAL_NAME, ...Object.values(NAMES)].some((pattern) => pattern.test(plain))
  );
}

/** Decides which column is what, from the options, the format, the names and the first `rows` rows. */
export function chooseRoles(
  columns: readonly StoredColumn[],
  rows: number,
  facts: Facts,
  options: CaptureOptions,
): Roles {
  return assignRoles(columns, rows, facts, options, pickEventTime) as Roles;
}

/** The same for a dump, whose event time is in its table's DDL. Where a capture would ask for it, there is none. */
export function chooseSomeRoles(
  columns: readonly StoredColumn[],
  rows: number,
  facts: Facts,
  options: CaptureOptions,
): Partial<Roles> {
  const pick = (candidates: readonly StoredColumn[]) =>
    clearEventTime(
      candidates.filter((column) => !ARRIVAL_NAME.test(words(column.name)) && holdsTimes(column, rows, false)),
    );
  return assignRoles(columns, rows, facts, options, pick);
}

function assignRoles(
  columns: readonly StoredColumn[],
  rows: number,
  facts: Facts,
  options: CaptureOptions,
  pick: (candidates: readonly StoredColumn[], columns: readonly StoredColumn[]) => StoredColumn | undefined,
): Partial<Roles> {
  const exact = (name: string | undefined) => columns.find((column) => column.name === name);
  const given = (option: keyof Omit<Roles, "otherTimes">, otherwise: () => StoredColumn | undefined) => {
    const name = options[option];
    return name === null
      ? undefined
      : name === undefined
        ? (exact(facts[option]) ?? otherwise())
        : checkOption(option, (where) => find(columns, name, where));
  };
  const named = (role: keyof typeof NAMES) =>
    facts.timestamp ? undefined : columns.find(({ name }) => NAMES[role].test(words(name)));
  const partition = given("partition", () => named("partition"));
  // On its own, a column called "offset" is as likely to be a clock's.
  const offset = given("offset", () => (partition && partition === named("partition") ? named("offset") : undefined));
  const key = given("key", () => named("key"));

  const stamp = exact(facts.timestamp);
  const knownArrival = given("arrivalTime", () => undefined);
  const free = columns.filter((column) => ![partition, offset, key, stamp, knownArrival].includes(column));
  const times = free.filter((column) => holdsTimes(column, rows, false));
  const eventTime = given("eventTime", () => {
    const candidates =
      times.length > 0 || stamp?.filled ? times : free.filter((column) => holdsTimes(column, rows, true));
    if (candidates.length === 0 && stamp?.filled) return stamp;
    // If the column that is called the event time cannot be read, that is a fault, and no reason to take another.
    const called = free.filter(({ name, filled }) => filled && EVENT_NAME.test(words(name)));
    const unreadable = called.length === 1 && !candidates.includes(called[0]) && holdsTimes(called[0], rows, true);
    return unreadable ? called[0] : pick(candidates, columns);
  });

  const small = eventTime !== undefined && !holdsTimes(eventTime, rows, false);
  const others = (small ? free.filter((column) => holdsTimes(column, rows, true)) : times).filter(
    (column) => column !== eventTime,
  );
  const arrivalTime = given("arrivalTime", () => {
    if (stamp?.filled) return stamp === eventTime ? undefined : stamp;
    const arrivals = others.filter(({ name }) => ARRIVAL_NAME.test(words(name)));
    return arrivals.length === 1 ? arrivals[0] : arrivals.find(({ name }) => words(name) === "arrival time");
  });
  return {
    eventTime,
    arrivalTime,
    partition,
    offset,
    key,
    otherTimes: others.filter((column) => column !== arrivalTime).map(({ name }) => name),
  };
}

function find(columns: readonly StoredColumn[], name: string, where: string): StoredColumn {
  const squeezed = (text: string): string => words(text).replaceAll(" ", "");
  const tests: ((other: string) => boolean)[] = [
    (other) => other === name,
    (other) => other === `value.${name}`,
    (other) => squeezed(other) === squeezed(name),
    (other) =>
      other.includes(".") &&
      squeezed(other.slice(other.indexOf(".") + 1)) === squeezed(name.replace(/^(value|payload)\./, "")),
  ];
  for (const test of tests) {
    const matches = columns.filter((column) => test(column.name));
    if (matches.length === 1) return matches[0];
  }
  checkName(
    where,
    "column",
    name,
    columns.map((column) => column.name),
  );
  return columns[0];
}

/** A name that says "time" is believed on little evidence, so that faulty rows are reported as such. */
function holdsTimes(column: StoredColumn, rows: number, evenSmallNumbers: boolean): boolean {
  const counts = { time: 0, epoch: 0, number: 0, other: 0 };
  let tenDigits = 0;
  for (let row = 0; row < rows; row++) {
    if (column.isMissing(row)) continue;
    const kind = looksLike(column.raw(row));
    counts[kind]++;
    if (kind === "epoch" && column.number(row) < 1e11) tenDigits++;
  }
  const total = counts.time + counts.epoch + counts.number + counts.other;
  const name = words(column.name);
  if (TIME_NAME.test(name) || ARRIVAL_NAME.test(name)) {
    return evenSmallNumbers ? total > 0 : counts.time + counts.epoch > total / 4;
  }
  // Identifiers and phone numbers have ten digits too, so seconds count only when nothing else does.
  const convincing = counts.time + (/(^| )id$/.test(name) ? 0 : counts.epoch - (evenSmallNumbers ? 0 : tenDigits));
  return convincing > total / 2;
}

function clearEventTime(candidates: readonly StoredColumn[]): StoredColumn | undefined {
  const explicit = candidates.filter(({ name }) => EVENT_NAME.test(words(name)));
  const notArrivals = candidates.filter(({ name }) => !ARRIVAL_NAME.test(words(name)));
  return [candidates, explicit, notArrivals].find(({ length }) => length === 1)?.[0];
}

function pickEventTime(candidates: readonly StoredColumn[], columns: readonly StoredColumn[]): StoredColumn {
  const list = (some: readonly StoredColumn[]): string =>
    some
      .slice(0, 12)
      .map(({ name }) => show(name))
      .join(", ") + (some.length > 12 ? ", ..." : "");
  if (candidates.length === 0)
    throw new CaptureOptionError(
      "eventTime",
      `No column holds times. The columns are ${list(columns)}. Name one with ${flag("eventTime")}.`,
    );
  const only = clearEventTime(candidates);
  if (only) return only;
  throw new CaptureOptionError(
    "eventTime",
    `${candidates.length} columns could be the event time: ${list(candidates)}. Name one with ${flag("eventTime")}.`,
  );
}
