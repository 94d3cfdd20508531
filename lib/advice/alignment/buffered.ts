import { numbers } from "../../tables/columns.js";
import type { Run } from "../../tables/run.js";
import { firstRowFrom } from "../../tables/waiting/history.js";

/** A record is held until the first watermark that reaches it, so each watermark releases a count known in advance. */
export function peakBuffered({ records }: Run): number {
  const eventTime = numbers(records, "eventTime");
  const watermark = numbers(records, "watermark");
  const steps = [-Infinity];
  for (let row = 0; row < watermark.length; row++)
    if (watermark[row] > steps[steps.length - 1]) steps.push(watermark[row]);
  const releases = new Int32Array(steps.length + 1);
  let step = 0;
  let held = 0;
  let peak = 0;
  for (let row = 0; row < eventTime.length; row++) {
    if (watermark[row] > steps[step]) held -= releases[++step];
    if (eventTime[row] <= watermark[row]) continue;
    releases[firstRowFrom(steps, eventTime[row], step + 1)]++;
    peak = Math.max(peak, ++held);
  }
  return peak;
}
