package tidemark.field;

import java.util.concurrent.locks.LockSupport;
import org.apache.flink.api.common.functions.MapFunction;

/** A slow function, such as a call to a database. It waits instead of computing, so any machine keeps its pace. */
final class Pace implements MapFunction<Event, Event> {
  /** It makes up for oversleeping, but saves up no more than this. */
  private static final long CREDIT_NANOS = 10_000_000;

  private final long periodNanos;
  private long dueNanos = Long.MIN_VALUE;

  Pace(double recordsPerSecond) {
    periodNanos = Math.round(1e9 / recordsPerSecond);
  }

  @Override
  public Event map(Event event) {
    dueNanos = Math.max(dueNanos, System.nanoTime() - CREDIT_NANOS) + periodNanos;
    while (System.nanoTime() < dueNanos) LockSupport.parkNanos(dueNanos - System.nanoTime());
    return event;
  }
}
