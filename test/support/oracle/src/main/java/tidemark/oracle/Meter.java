package tidemark.oracle;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.apache.flink.streaming.api.watermark.Watermark;

/** What one node did. Its public fields are the {@code Operator} of scenario.ts. */
public final class Meter {
    public final String kind;
    public final List<Object[]> watermarks = new ArrayList<>();
    public Object watermark;
    public int recordsIn;
    public int recordsOut;
    public int late;
    public int dropped;
    public int state;
    public int peakState;

    /** A stateful operator's own watermark. */
    Latest own;
    /** Of a window operator, the keys' windows that fired in the jobs that have stopped. */
    final Set<List<Object>> fired = new HashSet<>();
    private final ManualClock clock;

    Meter(String kind, ManualClock clock) {
        this.kind = kind;
        this.clock = clock;
    }

    /** A node's output watermark is what one of Flink's valves over all its channels lets through. */
    void connect(List<Wire> inputs, Wire output) {
        for (Wire input : inputs) {
            input.receivers.add((element, channel) -> {
                if (element instanceof Event) recordsIn++;
            });
        }
        output.receivers.add(output.valve((element, channel) -> {
            if (element instanceof Watermark mark) noteWatermark(mark);
            if (!(element instanceof Event)) return;
            recordsOut++;
            if (inputs.isEmpty()) recordsIn++;
        }));
    }

    void noteState(int size) {
        state = size;
        peakState = Math.max(peakState, size);
    }

    void noteStop() {
        if (watermark == null) return;
        watermark = null;
        watermarks.add(new Object[] {clock.now, null});
    }

    private void noteWatermark(Watermark mark) {
        Object shown = Answer.show(mark.getTimestamp());
        // Final watermarks that joins delayed by different amounts are one change.
        if (shown.equals(watermark)) return;
        watermark = shown;
        if (own == null) watermarks.add(new Object[] {clock.now, shown});
        else watermarks.add(new Object[] {clock.now, shown, Answer.show(own.watermark), state});
    }
}
