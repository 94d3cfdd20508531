package tidemark.oracle;

import com.fasterxml.jackson.annotation.JsonFormat;
import com.fasterxml.jackson.annotation.JsonSetter;
import com.fasterxml.jackson.annotation.Nulls;
import java.io.Serializable;
import java.util.List;

/** A job and its input. scenario.ts describes the fields. */
public record Scenario(
        long seed, long start, long duration, boolean bounded, List<Node> nodes,
        boolean realTimers, long checkpointInterval, @JsonSetter(nulls = Nulls.AS_EMPTY) List<Restart> restarts) {
    public record Restart(long at, long down, String from, Integer parallelism, boolean drain) {}

    /** Each kind uses some of the fields. */
    public record Node(
            String kind, List<Integer> inputs,
            int partitions, int parallelism, Strategy strategy, List<SourceRecord> records,
            @JsonSetter(nulls = Nulls.AS_EMPTY) List<Stretch> backPressure,
            String topic, boolean bounded, Integer initialPartitions, long discoveryInterval,
            Windows windows, long lateness,
            long delay, boolean dropLate,
            long lower, long upper, boolean outer, String type, String time) implements Serializable {
        boolean isTimeJoin() {
            return kind.equals("time-join");
        }
    }

    @JsonFormat(shape = JsonFormat.Shape.ARRAY)
    public record SourceRecord(long arrival, int partition, long eventTime, String key, long value)
            implements Serializable {}

    public record Stretch(long at, long duration) implements Serializable {}

    public record Strategy(String generator, long bound, Long idleness, Alignment alignment, long interval)
            implements Serializable {}

    public record Alignment(String group, long maxDrift, long updateInterval, int bufferSize)
            implements Serializable {}

    public record Windows(String kind, long size, long step, long offset) implements Serializable {}
}
