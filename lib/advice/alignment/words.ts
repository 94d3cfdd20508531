import { formatBytes } from "../../text/bytes.js";
import { about, formatCount } from "../../text/words.js";
import { formatDuration } from "../../time/format.js";
import type { Trade } from "./trade.js";

function stateOf({ stateBytes, stateBytesWithout }: Trade, isStateless: boolean): string {
  const state = isStateless ? "the peak state of a sort of these records" : "the peak state";
  return `${state} from ${formatBytes(stateBytesWithout)} to ${formatBytes(stateBytes)}`;
}

export function describeAdvice(trade: Trade, isStateless: boolean, moreDropped: number): string {
  const { maxDrift, catchUp, catchUpWithout } = trade;
  const time =
    catchUp <= catchUpWithout || about(catchUp) === about(catchUpWithout)
      ? "takes no longer"
      : `takes ${about(catchUp)} instead of ${about(catchUpWithout)}`;
  const cost = moreDropped > 0 ? ` It drops ${formatCount(moreDropped, "more record")}.` : "";
  return (
    `Alignment to a drift of ${formatDuration(maxDrift)} cuts ${stateOf(trade, isStateless)}, and catching up ` +
    `${time}.${cost}`
  );
}

/** `tooSlow` is the widest drift that would have saved enough. */
export function describeRefusal(tooSlow: Trade | null, isStateless: boolean): string {
  if (!tooSlow) return "Alignment is not worth it: no drift that lets the job go on saves enough of the state.";
  const { maxDrift, catchUp, catchUpWithout } = tooSlow;
  return (
    `Alignment is not worth it: a drift of ${formatDuration(maxDrift)} would cut ${stateOf(tooSlow, isStateless)}, ` +
    `but catching up would take ${about(catchUp)} instead of ${about(catchUpWithout)}.`
  );
}
