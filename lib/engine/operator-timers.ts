import { TimerQueue, type TimerDescriptor, type TimerService } from "./operators/timers.js";
import { Phase, type Timers } from "./ticker.js";

/** The timers that one operator has declared: Flink's InternalTimeServiceManager. */
export class OperatorTimers implements TimerService {
  private readonly eventTimeQueues: TimerQueue<unknown>[] = [];

  /** `sample` is called before and after the clock runs any of them. */
  constructor(
    private readonly clock: Timers,
    private readonly sample: () => void,
  ) {}

  eventTime<Target>(descriptor: TimerDescriptor<Target>): TimerQueue<Target> {
    const queue = new TimerQueue(descriptor);
    this.eventTimeQueues.push(queue as TimerQueue<unknown>);
    return queue;
  }

  processingTime<Target>(descriptor: TimerDescriptor<Target>): TimerQueue<Target> {
    const { clock } = this;
    const setAlarm = (): void => alarm.wakeAt(Math.max(queue.nextDue(), clock.nowMs + 1));
    const queue = new TimerQueue(descriptor, setAlarm);
    const alarm = clock.add(descriptor.runsFirst ? Phase.emit - 1 : Phase.alarm, 1, () => {
      this.sample();
      queue.advance(clock.nowMs);
      this.sample();
      setAlarm();
    });
    alarm.wokenDownstream = true;
    return queue;
  }

  advance(watermark: number): void {
    for (const queue of this.eventTimeQueues) queue.advance(watermark);
  }
}
