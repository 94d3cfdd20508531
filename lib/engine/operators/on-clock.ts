import type { OperatorContext } from "./operator.js";
import type { TimerDescriptor } from "./timers.js";

/**
 * The context in which an event-time operator runs on processing time. The clock runs its timers, and with no
 * watermark, no row is late. As in Flink, a timer runs once its millisecond is over.
 */
export function onClock(context: OperatorContext): OperatorContext {
  const { state, timers } = context;
  const eventTime = <Target>(descriptor: TimerDescriptor<Target>) =>
    timers.processingTime<Target>({
      ...descriptor,
      timeAt: (nowMs) => descriptor.timeAt?.(nowMs - 1) ?? nowMs - 1,
      dueAt: (time) => (descriptor.dueAt?.(time) ?? time) + 1,
    });
  return {
    watermark: -Infinity,
    get nowMs() {
      return context.nowMs;
    },
    state,
    timers: { eventTime, processingTime: (descriptor) => timers.processingTime(descriptor) },
    emit: (element) => context.emit(element),
    drop: (element) => context.drop(element),
    fire: (result, timing, window) => context.fire(result, timing, window),
    noteFiring: (result, timing) => context.noteFiring(result, timing),
  };
}
