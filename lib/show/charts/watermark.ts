import * as Plot from "@observablehq/plot";
import { formatInstant } from "../../time/format.js";
import type { Layer } from "./figure.js";
import { LOOKS } from "./palette.js";
import type { View } from "./view.js";
import { operatorWatermark, within } from "./watermark-history.js";

/** Shades the time that the job ran with no watermark, and says when it never came, stalled or ended. */
export function watermarkStatus(view: View, { spells, gaps, finalAt } = operatorWatermark(view.run)): Layer {
  const length = view.to - view.from;
  const inView = gaps.flatMap((gap) => within(gap, [[view.from, view.to]]));
  const shaded = inView.filter(([from, to]) => to - from > length / 500);
  const current = spells.find(({ times, until }) => times[0] <= view.to && until > view.to);
  const movedAt = current?.times.findLast((time) => time <= view.to) ?? Infinity;
  const stalled = view.to - movedAt > length / 3 && !view.zoomed;
  const never = spells.length === 0 && finalAt === Infinity;
  const [noneSince = Infinity] = gaps.find(([, to]) => to === Infinity) ?? [];
  return {
    marks: [shaded.length > 0 ? Plot.rect(shaded, { x1: "0", x2: "1", fill: LOOKS.noWatermark.color }) : null],
    legend: [shaded.length > 0 && LOOKS.noWatermark],
    notes: [
      never && "No watermark was ever emitted, so nothing that waits for one can fire.",
      !never && noneSince < view.to && `There has been no watermark since the job woke at ${formatInstant(noneSince)}.`,
      stalled && `The watermark last moved at ${formatInstant(movedAt)}.`,
      finalAt >= view.from &&
        finalAt <= view.to &&
        `The stream ended at ${formatInstant(finalAt)}, and the watermark went to the end of time.`,
    ],
  };
}
