import { formatCount } from "../../text/words.js";
import { GUESSED_VALUE_BYTES, type Evidence } from "./estimate.js";

const HOW: Record<Evidence, string> = {
  text: "from the keys, values and headers in the file, in full batches",
  fields: "from the file's fields written as JSON, though the topic's records may have more, or be in another format",
  none: `on a guess of ${GUESSED_VALUE_BYTES} bytes for its value, which the file does not have`,
};

export const DAMAGED = "Batches whose sizes are damaged in the file were left out.";

export function measuredBasis(meanBytes: number, batches: number): string {
  const measured = `measured from ${formatCount(batches, "record batch", "record batches")} as the broker stores them`;
  return `A record takes about ${bytesText(meanBytes)} of a fetch, ${measured}.`;
}

export function estimatedBasis(meanBytes: number, evidence: Evidence): string {
  return (
    `A record is estimated to take about ${bytesText(meanBytes)} of a fetch, ${HOW[evidence]}. ` +
    "Compression would make fetches longer. To do better, record the topic with tidemark capture, which measures " +
    "its batches, or give fetchSize."
  );
}

function bytesText(bytes: number): string {
  return formatCount(bytes < 10 ? Number(bytes.toPrecision(2)) : Math.round(bytes), "byte");
}
