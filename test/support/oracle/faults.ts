export type Fault = [name: string, file: string, right: string, wrong: string];

/** Mistakes an implementer could make, as edits to `dist/lib`. If the code they edit changes, change them with it. */
export const FAULTS: Fault[] = [
  ["the bound lacks its extra millisecond", "engine/watermarks/create", '"datastream" ? 1 : 0', '"datastream" ? 0 : 0'],
  [
    "idle partitions count in the minimum",
    "engine/watermarks/combined",
    "if (idle)",
    "if (idle && watermark >= lowestActive)",
  ],
  [
    "all idle does not move to the highest",
    "engine/watermarks/combined",
    "this.idle ? highest",
    "this.idle ? NO_WATERMARK",
  ],
  [
    "a partition goes idle at the timeout, not after it",
    "engine/watermarks/idleness",
    "Math.floor(timeoutMs) + 1",
    "Math.floor(timeoutMs)",
  ],
  ["time spent paused counts towards idleness", "engine/watermarks/subtask", "this.clock.setPaused(paused);", ""],
  [
    "a partition pauses at the drift, not beyond it",
    "engine/watermarks/subtask",
    "> this.subtask.maxAllowed",
    ">= this.subtask.maxAllowed",
  ],
  ["an idle subtask holds its alignment group back", "engine/watermarks/subtask", "this.output.idle ?", "false ?"],
  ["alignment resumes idle partitions", "plan/versions", "alignmentSkipsIdle: true", "alignmentSkipsIdle: false"],
  ["alignment has no ring buffer", "plan/versions", "alignmentSamples: true", "alignmentSamples: false"],
  [
    "an unchanged watermark wakes a subtask",
    "engine/watermarks/emitter",
    "watermark <= this.watermark",
    "watermark < this.watermark",
  ],
  [
    "a channel that wakes behind holds the valve back",
    "engine/watermarks/valve",
    "!idle && channel.watermark >= this.lastWatermark",
    "!idle",
  ],
  [
    "the valve always moves to the highest when all are idle",
    "engine/watermarks/valve",
    "if (wasMinimum) this.emit(",
    "this.emit(",
  ],
  ["a timer needs a watermark beyond it", "engine/operators/timers", "timer.time <= reached", "timer.time < reached"],
  [
    "a window fires at its end, not 1 ms before",
    "engine/operators/window",
    "this.firings.add(end - 1,",
    "this.firings.add(end,",
  ],
  [
    "allowed lateness lasts 1 ms longer",
    "engine/operators/window",
    "- 1 + this.node.allowedLatenessMs",
    "+ this.node.allowedLatenessMs",
  ],
  [
    "windows before 1970 round towards zero",
    "engine/operators/assigners",
    "remainder < 0 ? remainder + sizeMs : remainder",
    "remainder",
  ],
  ["sessions that only touch stay apart", "engine/operators/session", ".end >= start", ".end > start"],
  ["a window's result is stamped with its end", "engine/operator-task", "result.end - 1", "result.end"],
  ["the sort drops every late row", "engine/operators/sort", "<= buffer.lastEmitted", "<= this.context.watermark"],
  [
    "the interval join drops a row at the watermark",
    "engine/operators/interval-join",
    "< this.context.watermark",
    "<= this.context.watermark",
  ],
  [
    "the temporal join misses a version of the same time",
    "engine/operators/temporal-join",
    "after(probe.timestamp)",
    "after(probe.timestamp - 1)",
  ],
  [
    "a deleted timer still fires",
    "engine/operators/process",
    'this.deleteTimer("event-time", owner, time)',
    "undefined",
  ],
  [
    "the SQL interval join cleans its left cache first",
    "engine/operators/sql/time-join",
    "if (caches[1].timer === time)",
    "if (caches[0].timer === time) this.cleanUp(caches, 0); if (caches[1].timer === time)",
  ],
  [
    "the SQL interval join cleans a cache 1 ms early",
    "engine/operators/sql/time-join",
    "this.operatorTime() - this.reach[side] - 1",
    "this.operatorTime() - this.reach[side]",
  ],
];

/** Mistakes that show in some node's watermarks, counts or state while the rest of the answer is right. */
export const NODE_FAULTS: Fault[] = [
  [
    "the SQL interval join does not delay its watermark",
    "engine/operator-task",
    "watermark - this.delayMs",
    "watermark",
  ],
  [
    "the SQL interval join delays its watermark by its upper bound alone",
    "plan/kinds",
    "Math.max(0 - node.lowerMs, node.upperMs)",
    "Math.max(0, node.upperMs)",
  ],
  [
    "the SQL interval join delays its watermark by the length of its interval",
    "plan/kinds",
    "Math.max(0 - node.lowerMs, node.upperMs)",
    "node.upperMs - node.lowerMs",
  ],
  [
    "the DataStream interval join delays its watermark too",
    "plan/kinds",
    'node.kind === "time-join" ?',
    'node.kind === "time-join" || node.kind === "interval-join" ?',
  ],
  ["a node's output watermark waits for its idle subtasks", "engine/channel", "this.valve.status(idle, lane);", ""],
  [
    "a record at the watermark is not counted as late",
    "engine/operator-task",
    "element.timestamp <= this.watermark",
    "element.timestamp < this.watermark",
  ],
  ["a batch of records is counted as one", "engine/channel", "this.records += until - from", "this.records++"],
  ["an operator does not count its drops", "engine/operator-task", "this.dropped++;", ""],
  [
    "the SQL interval join counts rows that have left its cache",
    "engine/operators/sql/time-join",
    "this.state.resize(-gone.length);",
    "",
  ],
];
