package tidemark.oracle;

import java.util.Comparator;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.PriorityBlockingQueue;
import java.util.concurrent.ScheduledFuture;
import org.apache.flink.streaming.runtime.tasks.ProcessingTimeService;
import org.apache.flink.util.clock.Clock;
import org.apache.flink.util.concurrent.NeverCompleteFuture;
import org.apache.flink.util.function.ThrowingRunnable;

/** The one clock of a scenario, and every processing-time timer on it. */
public final class ManualClock extends Clock {
    /** Real timers that are due together race. Here they run in this order, and then in the order of their owners. */
    public enum Phase { SOURCE_EMIT, ASSIGNER_EMIT, REPORT, ANNOUNCE, OPERATOR }

    private record Timer(
            long time, Phase phase, int owner, ThrowingRunnable<Exception> action, ScheduledFuture<?> handle) {}

    volatile long now;
    private final long start;
    private final boolean slips;
    private volatile long slipNanos;
    private int owners;
    private final Queue<Timer> timers = new PriorityBlockingQueue<>(
            16, Comparator.comparingLong(Timer::time).thenComparing(Timer::phase).thenComparingInt(Timer::owner));

    public ManualClock(long start) {
        this(start, false);
    }

    /** A real timer is never early and always a little late. On a clock that slips, each step takes 1 ns too long. */
    ManualClock(long start, boolean slips) {
        this.start = now = start;
        this.slips = slips;
    }

    public long nextTimer() {
        return timers.isEmpty() ? Long.MAX_VALUE : timers.peek().time;
    }

    public void advanceTo(long time) throws Exception {
        if (slips && time > now) slipNanos++;
        now = time;
        while (nextTimer() <= time) {
            Timer timer = timers.poll();
            if (!timer.handle.isCancelled()) timer.action.run();
        }
    }

    /** A job that stops takes its timers with it. */
    void cancelTimers() {
        timers.clear();
    }

    @Override
    public long absoluteTimeMillis() {
        return now;
    }

    /** Never zero, which Flink's idleness timer takes to mean that it has not started. */
    @Override
    public long relativeTimeMillis() {
        return now - start + 1;
    }

    @Override
    public long relativeTimeNanos() {
        return relativeTimeMillis() * 1_000_000 + slipNanos;
    }

    /** One operator's view of the clock. */
    public final class Service implements ProcessingTimeService {
        /** The phase of timers set from now on. */
        public Phase phase;
        private final int owner;
        private final ThrowingRunnable<Exception> afterTimer;
        private boolean stopped;

        Service(Phase phase, ThrowingRunnable<Exception> afterTimer) {
            this(phase, owners++, afterTimer);
        }

        public Service(Phase phase, int owner, ThrowingRunnable<Exception> afterTimer) {
            this.owner = owner;
            this.phase = phase;
            this.afterTimer = afterTimer;
        }

        /** No timer of a task that has finished runs. */
        void stop() {
            stopped = true;
        }

        @Override
        public ScheduledFuture<?> registerTimer(long time, ProcessingTimeCallback callback) {
            return schedule(time, 0, phase, callback, new NeverCompleteFuture(0));
        }

        @Override
        public ScheduledFuture<?> scheduleAtFixedRate(ProcessingTimeCallback callback, long delay, long period) {
            return schedule(now + delay, period, phase, callback, new NeverCompleteFuture(0));
        }

        @Override
        public ScheduledFuture<?> scheduleWithFixedDelay(ProcessingTimeCallback callback, long delay, long period) {
            return scheduleAtFixedRate(callback, delay, period);
        }

        private ScheduledFuture<?> schedule(
                long time, long period, Phase phase, ProcessingTimeCallback callback, ScheduledFuture<?> handle) {
            timers.add(new Timer(time, phase, owner, () -> {
                if (stopped) return;
                callback.onProcessingTime(time);
                afterTimer.run();
                if (period > 0) schedule(time + period, period, phase, callback, handle);
            }, handle));
            return handle;
        }

        @Override
        public long getCurrentProcessingTime() {
            return now;
        }

        @Override
        public Clock getClock() {
            return ManualClock.this;
        }

        @Override
        public CompletableFuture<Void> quiesce() {
            return CompletableFuture.completedFuture(null);
        }
    }
}
