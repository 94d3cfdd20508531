import type { Bounds } from "../../plan/element.js";
import { MAX_WINDOWS_PER_RECORD } from "../../plan/limits.js";
import type { WindowSpec } from "../../plan/plan.js";
import type { ZoneShift } from "../../plan/sql-nodes.js";
import { formatCount } from "../../text/words.js";
import { HOUR_MS } from "../../time/units.js";
import { fromWallClock, toWallClock } from "../../time/zone.js";
import { SqlError } from "../error.js";
import type { Expression, Span } from "../syntax/ast.js";
import { typeOf } from "../types.js";
import type { Field, Windowing } from "./relation.js";
import { termOf, type TermScope } from "./scope.js";
import type { Time } from "./time-attributes.js";

export const WINDOW_PARTS = ["start", "end", "time"] as const;
export type WindowPart = (typeof WINDOW_PARTS)[number];

export function intervalOf(expression: Expression, scope: TermScope): number {
  const { type, constant } = termOf(expression, scope);
  if (type.name === "INTERVAL" && typeof constant?.value === "number") return constant.value;
  const reason =
    type.name === "INTERVAL_MONTHS"
      ? "Months and years differ in length, so Flink does not take them here. Use days."
      : "This must be a constant interval, such as INTERVAL '10' SECOND.";
  throw new SqlError(reason, expression.span);
}

/** `args` are those after the time attribute, in the order that table functions and group windows share. */
export function windowingOf(name: string, args: readonly Expression[], time: Time, scope: TermScope): Windowing {
  const { type, processingTime } = time;
  const ms = args.map((arg) => intervalOf(arg, scope));
  const lengths = name === "HOP" || name === "CUMULATE" ? 2 : 1;
  const empty = ms.slice(0, lengths).findIndex((length) => length <= 0);
  if (empty >= 0) throw new SqlError(`${name} needs an interval above zero.`, args[empty].span);
  if (lengths === 2 && ms[1] / ms[0] > MAX_WINDOWS_PER_RECORD) {
    const limit = formatCount(MAX_WINDOWS_PER_RECORD);
    throw new SqlError(
      `A row would be in more than ${limit} windows, which is the limit. Lengthen this.`,
      args[0].span,
    );
  }
  const aligned = { sizeMs: ms[lengths - 1], offsetMs: ms.at(lengths) ?? 0 };
  let spec: WindowSpec = { kind: "tumble", ...aligned };
  if (name === "SESSION") spec = { kind: "session", gapMs: ms[0] };
  if (name === "HOP") spec = { kind: "hop", ...aligned, slideMs: ms[0] };
  if (name === "CUMULATE") spec = { kind: "cumulate", ...aligned, stepMs: ms[0] };
  if (name === "CUMULATE") requireWholeSlices(spec, args[1].span);
  const shift = type.name === "TIMESTAMP_LTZ" && scope.zone !== "UTC" ? shiftOf(scope.zone) : undefined;
  return { spec, type, shift, processingTime };
}

/** Flink's SliceAssigners demand it. */
export function requireWholeSlices(spec: WindowSpec, span: Span): void {
  if (spec.kind !== "hop" && spec.kind !== "cumulate") return;
  const [part, ms] = spec.kind === "hop" ? ["slide", spec.slideMs] : ["step", spec.stepMs];
  if (spec.sizeMs % ms === 0) return;
  const name = spec.kind.toUpperCase();
  throw new SqlError(`The size of ${name} must be a whole multiple of its ${part}. The ${part} comes first.`, span);
}

export function windowField(part: WindowPart, id: string, of: Windowing): Field {
  const name = `window_${part}`;
  const type = typeOf(part === "time" ? of.type.name : "TIMESTAMP", false, { precision: 3 });
  const attribute = of.processingTime ? "proctime" : "rowtime";
  return { name, id, type, time: part === "time" ? attribute : undefined, window: { part, of } };
}

/** The value of a window's column, from its bounds on the wall clock. */
export function windowValue(part: WindowPart, { start, end }: Bounds, { shift }: Windowing): number {
  if (part === "time") return shift ? shift.toEpoch(end - 1) : end - 1;
  return part === "start" ? start : end;
}

export function isSameWindowing(a: Windowing, b: Windowing): boolean {
  if (a.processingTime !== b.processingTime) return false;
  return a.type.name === b.type.name && JSON.stringify(a.spec) === JSON.stringify(b.spec);
}

export interface WindowBounds {
  readonly start: Field;
  readonly end: Field;
  readonly windowing: Windowing;
}

/** The start and end of one window, if both are among these columns. */
export function boundsAmong(fields: readonly (Field | undefined)[]): WindowBounds | undefined {
  const [start, end] = ["start", "end"].map((part) => fields.find((field) => field?.window?.part === part));
  return start?.window && end && { start, end, windowing: start.window.of };
}

function shiftOf(zone: string): ZoneShift {
  const toEpoch = (wallMs: number): number => fromWallClock(wallMs, zone);
  return {
    toWall: (epochMs) => toWallClock(epochMs, zone),
    toEpoch,
    // TimeWindowUtil.toEpochMillsForTimer: a skipped hour ends at once, and a repeated one on its second pass.
    toTimer(wallMs) {
      const time = toEpoch(wallMs);
      const hourLater = toEpoch(wallMs + HOUR_MS);
      if (time === hourLater) return time - (time % HOUR_MS);
      return hourLater - time > HOUR_MS ? time + HOUR_MS : time;
    },
  };
}
