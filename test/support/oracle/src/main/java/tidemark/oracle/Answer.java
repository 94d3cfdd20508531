package tidemark.oracle;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;

/** What Flink did, in the order it did it. scenario.ts describes the fields. */
public final class Answer {
    public final List<Object[]> records = new ArrayList<>();
    public final Map<String, List<Object[]>> changes = new TreeMap<>();
    public final List<Meter> operators = new ArrayList<>();
    public final List<Object[]> firings = new ArrayList<>();
    public final List<Object[]> firedAgain = new ArrayList<>();
    public final List<Object[]> pending = new ArrayList<>();
    public final List<Object[]> output = new ArrayList<>();
    public final List<String> dropped = new ArrayList<>();
    public final List<Restore> restores = new ArrayList<>();

    private final BitSet droppedReadings = new BitSet();
    private final List<Subject> subjects = new ArrayList<>();

    public record Restore(long at, long stateAt, long resumedAt, int readAgain, int state, int overdueTimers) {}

    /** A join that delays its watermark delays the final one too. No scenario's delays add up to more than this. */
    private static final long MOST_DELAY = 1000;

    public static Object show(long watermark) {
        if (watermark == Long.MIN_VALUE) return null;
        return watermark >= Long.MAX_VALUE - MOST_DELAY ? "end" : (Object) watermark;
    }

    void drop(Event event) {
        if (event.reading < 0) {
            dropped.add(event.key + "@" + event.time);
            return;
        }
        // Two operators may discard the same record.
        if (!droppedReadings.get(event.reading)) dropped.add(event.label);
        droppedReadings.set(event.reading);
    }

    Subject subject(String name, ManualClock clock) {
        Subject subject = new Subject(name, clock);
        subjects.add(subject);
        return subject;
    }

    /** A job that has stopped shows no watermarks. */
    void noteStop() {
        for (Subject subject : subjects) subject.note(Long.MIN_VALUE, false, false);
        subjects.clear();
        for (Meter meter : operators) meter.noteStop();
    }

    /** Something with a watermark and a state, whose changes are noted. */
    final class Subject {
        private final String name;
        private final ManualClock clock;
        private Object lastWatermark;
        private String lastState = "active";

        Subject(String name, ManualClock clock) {
            this.name = name;
            this.clock = clock;
        }

        void note(long watermark, boolean idle, boolean paused) {
            String state = idle ? "idle" : paused ? "paused" : "active";
            Object shown = show(watermark);
            if (Objects.equals(shown, lastWatermark) && state.equals(lastState)) return;
            lastWatermark = shown;
            lastState = state;
            changes.computeIfAbsent(name, key -> new ArrayList<>())
                    .add(new Object[] {clock.now, shown, state});
        }
    }
}
