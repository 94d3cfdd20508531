// What charts.job says of a job. The explainer finds the causes; this chooses which of them to show.
import { clockWaitBefore, describeClockWait } from "../../tables/waiting/clock.js";
import { describeSpent, spentByDrain } from "../../tables/waiting/drain.js";
import { holdOf, holdsBefore, type DelaySplit, type Hold, type Share } from "../../tables/waiting/hold.js";
import type { JobGraph, JobNode } from "../../tables/waiting/job-graph.js";
import { describeUnmatched } from "../../tables/waiting/match.js";
import * as words from "../../tables/waiting/words.js";
import { about, instant, listed } from "../../text/words.js";
import { LOOKS, type Look } from "./palette.js";
import { shorten } from "./wording.js";

const MAX_DESCRIBED = 3;
const NAME_WIDTH = 380;
const LAG = "An operator's lag is how far the watermark that it sends is behind the highest event time of its sources.";
const OBSERVED =
  "It knows one operator's watermark, and nothing of the operators before it. To find the cause, replay the job on a capture.";

/** One cause's part of a delay. */
export interface Part {
  readonly look: Look;
  readonly ms: number;
}

export interface Diagnosis {
  readonly title: string;
  readonly notes: readonly string[];
  /** That of the branch that is furthest behind, if the run gives evidence for it. */
  readonly hold?: Hold;
  /** The parts of the delay that the title gives. */
  readonly split: readonly Part[];
}

export function diagnose(graph: JobGraph): Diagnosis {
  if (graph.run.info.observed)
    return withoutCause("An observed run cannot tell where the delay comes from", [OBSERVED]);
  const restart = graph.run.info.restarts?.at(-1);
  if (restart && restart.resumedAt > graph.nowMs)
    return withoutCause(`The job is down until ${instant(restart.resumedAt)}`, []);
  const waiting = holdsBefore(graph, graph.ends);
  const all = waiting.length > 0 ? waiting : graph.ends.map((end) => holdOf(graph, end));
  const open = all.filter(({ watermark }) => watermark !== Infinity);
  const isPartial = graph.nodes.some(({ kind }) => kind === "unknown");
  const caveats = isPartial ? ["This run has no record of its operators. Run the job again to see them."] : [];
  const clockWait = clockWaitBefore(graph.ends);
  if (clockWait) caveats.push(describeClockWait(clockWait));
  const spent = graph.ends.map((end) => spentByDrain(end, graph.run.info)).find(Boolean);
  if (spent) return withoutCause(describeSpent(spent), ["Every row is too late for it.", ...caveats]);
  if (open.length === 0) return withoutCause("The stream has ended, so nothing holds the watermark back", caveats);
  if (open.some(({ isUnseen }) => isUnseen))
    return withoutCause("This run cannot tell where the delay comes from", [words.describeUnseen()]);
  const timed = open.filter(({ operator, generator }) => generator?.kind !== "none" || operator.pending.length > 0);
  if (timed.length === 0) return withoutCause("The job has no watermark, and nothing waits for one", caveats);

  const holds = timed.sort((a, b) => severity(b) - severity(a));
  const [worst] = holds;
  const notes = describeAll(holds.map(withShortNames), graph.nowMs);
  notes.push(...new Set(graph.ends.flatMap(describeUnmatched)));
  if (waiting.length === 0 && !isPartial) notes.push("No result is waiting for the watermark.");
  if (worst.split) notes.push(LAG);
  return {
    title: titleOf(withShortNames(worst), restart ? "since the restart" : "yet"),
    notes: [...notes, ...caveats],
    hold: worst.generator ? worst : undefined,
    split: partsOf(worst),
  };
}

function withoutCause(title: string, notes: readonly string[]): Diagnosis {
  return { title, notes, split: [] };
}

/** No watermark is worse than any lag. */
function severity({ watermark, split }: Hold): number {
  return watermark === -Infinity ? Number.MAX_VALUE : (split?.totalMs ?? 0);
}

/** A card has room for more of a name than a sentence has. */
function withShortNames(hold: Hold): Hold {
  const brief = (node: JobNode): JobNode => ({ ...node, name: shorten(node.name, NAME_WIDTH, 11) });
  const shares = hold.shares.map(({ operator, ms }): Share => ({ operator: brief(operator), ms }));
  const split: DelaySplit | null = hold.split && { ...hold.split, shares };
  return { ...hold, operator: brief(hold.operator), origin: brief(hold.origin), shares, split };
}

/** In the order that they arise. There are none if one is negative, as when the watermark is ahead of the data. */
function partsOf({ split }: Hold): Part[] {
  if (!split) return [];
  const part = (look: Look, name: string, ms: number): Part => ({
    look: { ...look, label: `${name} ${about(ms)}` },
    ms,
  });
  const inOperators = split.shares.reduce((sum, { ms }) => sum + ms, 0);
  const parts = [
    part(LOOKS.strategy, "bound", split.boundMs),
    part(LOOKS.skew, "skew", split.skewMs),
    part(LOOKS.emission, "emission", split.emissionMs),
    part(LOOKS.operatorDelay, "added by operators", inOperators),
  ];
  return parts.every(({ ms }) => ms >= 0) ? parts.filter(({ ms }) => ms > 0) : [];
}

function titleOf(hold: Hold, since: string): string {
  const { watermark, split, generator, origin } = hold;
  if (watermark === -Infinity) {
    if (!generator) return `There is no watermark ${since}`;
    if (generator.kind === "none") return `There is no watermark: ${words.nameOf(origin)} makes none`;
    return `There is no watermark ${since}: ${words.nameOfHolder(generator, origin)} holds it back`;
  }
  if (!split) return "This run cannot tell where the delay comes from";
  if (split.totalMs < 0) return `The watermark is ${about(-split.totalMs)} ahead of the highest event time`;
  if (split.totalMs === 0) return "The watermark has reached the highest event time";
  const lag = `The watermark is ${about(split.totalMs)} behind`;
  if (!generator) return `${lag}, and stands still because its sources are idle`;
  if (partsOf(hold).length === 0) return lag;
  const causes = [
    { ms: split.boundMs, name: `the bound of ${words.nameOf(origin)}` },
    { ms: split.skewMs, name: words.nameOfHolder(generator, origin) },
    { ms: split.emissionMs, name: "the wait for the next emission" },
    ...split.shares.map(({ operator, ms }) => ({ ms, name: words.nameOf(operator) })),
  ];
  const main = causes.find(({ ms }) => ms > split.totalMs / 2);
  if (!main) return `${lag}, for several reasons`;
  return `${lag}, ${main.ms < split.totalMs ? "mostly " : ""}because of ${main.name}`;
}

/** Branches that are held in the same way are described once. */
function describeAll(holds: readonly Hold[], nowMs: number): string[] {
  const byText = new Map<string, string[]>();
  for (const hold of holds) {
    const text = describe(hold, nowMs);
    if (text !== "") byText.set(text, [...(byText.get(text) ?? []), words.nameOf(hold.operator)]);
  }
  if (holds.length === 1) return [...byText.keys()];
  const notes = [...byText].slice(0, MAX_DESCRIBED).map(([text, names]) => `At ${listed(names, 2)}: ${text}`);
  return [
    `Of ${holds.length} branches, the title and the marked path are of the one that is furthest behind.`,
    ...notes,
  ];
}

function describe(hold: Hold, nowMs: number): string {
  const { operator, generator, origin, watermark } = hold;
  const none = generator?.kind === "none" ? "There is no watermark." : "There is no watermark yet.";
  const sentences = watermark === -Infinity ? [none] : words.describeLag(hold);
  const isStuck = operator.pending.length > 0 || watermark === -Infinity || !generator || generator.warmingUp;
  // The parts of the lag have named the operators' shares already.
  if (isStuck && origin.generators.length > 0)
    sentences.push(...words.describeHold({ ...hold, shares: [] }, nowMs, "record"));
  return sentences.join(" ");
}
