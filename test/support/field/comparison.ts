export interface Range {
  min: number;
  max: number;
}

/** One figure of one job. */
export interface Comparison {
  flink: number;
  predicted: Range;
  /** What Tidemark says if it is not told of the backfill, the restart or whatever else the experiment is about. */
  untold?: number;
}

export function rangeOf(values: readonly number[]): Range {
  return { min: values.reduce((a, b) => Math.min(a, b)), max: values.reduce((a, b) => Math.max(a, b)) };
}

/**
 * From the members that every run has, to those that any run has. Real timers drift, so a real job meets one window as
 * one run does and the next window as another.
 */
export function rangeOfSets<Member>(sets: readonly Set<Member>[]): Range {
  const inAny = new Set(sets.flatMap((set) => [...set]));
  const inAll = [...inAny].filter((member) => sets.every((set) => set.has(member)));
  return { min: inAll.length, max: inAny.size };
}

export const holds = ({ min, max }: Range, value: number) => min <= value && value <= max;

const whole = (value: number) => Math.round(value).toLocaleString("en-US");
export const showRange = ({ min, max }: Range) => (min === max ? whole(min) : `${whole(min)} to ${whole(max)}`);

export const TABLE_HEAD = ["| Job | Figure | Flink | Predicted | Untold |", "| --- | --- | --- | --- | --- |"];

export function toTableRow(job: string, figure: string, { flink, predicted, untold }: Comparison): string {
  const seen = holds(predicted, flink) ? whole(flink) : `**${whole(flink)}, outside**`;
  return `| ${job} | ${figure} | ${seen} | ${showRange(predicted)} | ${untold === undefined ? "" : whole(untold)} |`;
}
