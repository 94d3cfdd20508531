import { watermarkMakers } from "../../plan/edits.js";
import { sourcesOf, type Plan } from "../../plan/plan.js";
import { isConfluent, type Platform } from "../../plan/platform.js";

/** If one aligned source takes the bound and another keeps its strategy, the bound changes the order of reading. */
export function checkShiftsTogether(plan: Plan, platform: Platform): void {
  const makers = watermarkMakers(plan);
  const aligned = sourcesOf(plan).filter(({ strategy }) =>
    strategy?.alignment === undefined ? isConfluent(platform) : strategy.alignment !== null,
  );
  if (new Set(aligned.map((source) => makers.includes(source))).size < 2) return;
  throw new RangeError(
    "tune: some aligned sources are watermarked after the source and others are not, so no one run tells what each " +
      "bound does. Give every source its strategy in the same place, or tune them apart.",
  );
}
