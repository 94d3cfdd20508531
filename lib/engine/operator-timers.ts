import { Saved } from "./operators/saved.js";
import { TimerQueue, type TimerDescriptor, type TimerService } from "./operators/timers.js";
import { Phase, type Timers } from "./ticker.js";

/** The timers that one operator has declared: Flink's InternalTimeServiceManager. */
export class OperatorTimers implements TimerService {
  readonly declared: TimerQueue<unknown>[] = [];
  private readonly eventTimeQueues: TimerQueue<unknown>[] = [];
  private readonly saved: Saved<TimerQueue<unknown>>;
  private isClockStopped = false;

  /** `sample` is called before and after the clock runs any of them. */
  constructor(
    private readonly clock: Timers,
    private readonly sample: () => void,
    saved?: readonly TimerQueue<unknown>[],
  ) {
    this.saved = new Saved(saved);
  }

  eventTime<Target>(descriptor: TimerDescriptor<Target>): TimerQueue<Target> {
    const queue = this.declare(new TimerQueue(descriptor));
    this.eventTimeQueues.push(queue as TimerQueue<unknown>);
    return queue;
  }

  processingTime<Target>(descriptor: TimerDescriptor<Target>): TimerQueue<Target> {
    const { clock } = this;
    const setAlarm = (): void => alarm.wakeAt(Math.max(queue.nextDue(), clock.nowMs + 1));
    const queue = this.declare(new TimerQueue(descriptor, setAlarm));
    const alarm = clock.addAlarm(descriptor.runsFirst ? Phase.emit - 1 : Phase.alarm, () => {
      if (this.isClockStopped) return;
      this.sample();
      queue.advance(clock.nowMs);
      this.sample();
      setAlarm();
    });
    alarm.wokenDownstream = true;
    // Restored timers that fell due while the job was down run when it wakes.
    alarm.wakeAt(queue.nextDue());
    return queue;
  }

  /** An operator whose input has ended runs no more processing-time timers (StreamOperatorWrapper.finish). */
  stopClock(): void {
    this.isClockStopped = true;
  }

  advance(watermark: number): void {
    for (const queue of this.eventTimeQueues) queue.advance(watermark);
  }

  private declare<Target>(queue: TimerQueue<Target>): TimerQueue<Target> {
    const saved = this.saved.claim(queue.descriptor.name);
    if (saved) queue.takeOver(saved as TimerQueue<Target>);
    this.declared.push(queue as TimerQueue<unknown>);
    return queue;
  }
}
