import type { Family } from "./families.js";
import type { Fault } from "./faults.js";

/** Mistakes that no steady job shows, by the family of scenarios that must. */
export const UPSET_FAULTS: Partial<Record<Family, Fault[]>> = {
  restarts: [
    [
      "an operator's watermark survives a restore",
      "engine/operator-task",
      "this.late = before.late;",
      "this.late = before.late; this.watermark = before.watermark;",
    ],
    ["a restore loses the timers", "engine/operator-timers", "queue.takeOver(saved)", "undefined"],
    [
      "a timer that fell due while the job was down never runs",
      "engine/operator-timers",
      "alarm.wakeAt(queue.nextDue());",
      "if (queue.nextDue() > clock.startMs) alarm.wakeAt(queue.nextDue());",
    ],
    [
      "an alignment group remembers the watermarks from before a restart",
      "engine/job",
      "this.alignmentGroups.clear();",
      "",
    ],
    [
      "a failover keeps the offsets and state of the failure",
      "engine/restarts",
      "this.checkpointOf(step)",
      "job.savepoint(false)",
    ],
    ["a drain sends no final watermark", "engine/job", "if (drain)", "if (false)"],
    [
      "a rescale assigns partitions as a new job does",
      "engine/reader/assignment",
      "if (partition < partitions)",
      "if (saved.length === parallelism)",
    ],
    [
      "a subtask saves its splits in the order of their numbers",
      "engine/reader/assignment",
      "inSavedOrder(own, topic)",
      "own",
    ],
    [
      "a restored window that has fired never fires again",
      "engine/operators/window",
      "else if (window.hasFired)",
      "else if (false)",
    ],
    ["a restored window fires again for every key", "engine/operators/window", "rearmed.has(key)", "true"],
  ],
  "back pressure": [
    [
      "a partition's idle clock runs under back pressure",
      "engine/watermarks/subtask",
      "context.heldUpMs(subtask.index)",
      "0",
    ],
    [
      "a spare subtask's idle clock runs under back pressure",
      "engine/watermarks/subtask",
      "context.heldUpMs(index)",
      "0",
    ],
    ["an assigner's idle clock runs under back pressure", "engine/assigner-task", "source.heldUpMs(subtask)", "0"],
    [
      "time both paused and back-pressured is taken off twice",
      "engine/watermarks/idleness",
      "if (!paused)",
      "if (paused) this.held = this.heldUpMs(); else this.pausedForMs += this.heldUpMs() - this.held; if (!paused)",
    ],
    [
      "back pressure stops periodic emissions",
      "engine/source-subtasks",
      "subtask.onPeriodicEmit()",
      "this.host.reading.stalls.freeAt(this.job.timers.nowMs) > this.job.timers.nowMs ? 0 : subtask.onPeriodicEmit()",
    ],
    [
      "real timers trip an idle timeout no sooner than exact ones",
      "engine/watermarks/idleness",
      "Math.ceil(timeoutMs)",
      "Math.floor(timeoutMs) + 1",
    ],
  ],
  reader: [
    [
      "a subtask's watermark moves as soon as a partition finishes",
      "engine/source-subtasks",
      "split.finish();",
      "split.finish(), subtask.combine();",
    ],
    [
      "a subtask that waits for alignment finishes its partitions",
      "engine/source-subtasks",
      "subtask.finished || subtask.waiting",
      "subtask.finished",
    ],
    [
      "a finished subtask does not tell its coordinator at once",
      "engine/source-subtasks",
      "this.coordinator?.hear(subtask);",
      "",
    ],
    [
      "nothing downstream learns that a subtask has finished",
      "engine/source-subtasks",
      "this.host.output.sendEnd(subtask.index);",
      "",
    ],
    [
      "an added partition starts at its subtask's watermark",
      "engine/watermarks/subtask",
      "this.splits.push(split);",
      "this.splits.push(split); split.watermark = this.output.watermark;",
    ],
  ],
};
