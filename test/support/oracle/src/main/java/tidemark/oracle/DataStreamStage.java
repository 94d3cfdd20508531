package tidemark.oracle;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import org.apache.flink.api.common.ExecutionConfig;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.common.typeutils.base.StringSerializer;
import org.apache.flink.streaming.api.operators.KeyedProcessOperator;
import org.apache.flink.streaming.api.operators.StreamOperator;
import org.apache.flink.streaming.api.operators.co.IntervalJoinOperator;
import org.apache.flink.streaming.api.windowing.triggers.EventTimeTrigger;
import org.apache.flink.streaming.runtime.operators.windowing.WindowOperatorBuilder;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;

/** The window, process and interval join operators of the DataStream API. */
final class DataStreamStage extends Stage<Event> {
    private static final Keys<Event, String> KEYS = new Keys<>(Event.KEY, StringSerializer.INSTANCE);
    private static final Map<String, List<String>> STATES = Map.of(
            "window", List.of("window-contents"),
            "process", List.of("state"),
            "interval-join", List.of("LEFT_BUFFER", "RIGHT_BUFFER"));

    /** Of a window operator: whether its firings belong in the answer. */
    boolean reportsFirings;
    private final String kind;
    private final List<Object[]> firings = new ArrayList<>();

    DataStreamStage(int id, Scenario.Node node, List<Wire> inputs, Bench bench) throws Exception {
        super(id, bench);
        kind = node.kind();
        StreamOperator<Event> operator = switch (node.kind()) {
            case "window" -> window(node);
            case "process" -> new KeyedProcessOperator<>(new Timeouts(node.delay(), node.dropLate()));
            case "interval-join" -> new IntervalJoinOperator<String, Event, Event, Event>(
                    node.lower(), node.upper(), true, true,
                    Timeouts.LATE, Timeouts.LATE, Bench.EVENTS, Bench.EVENTS, new Pairs());
            default -> throw new IllegalArgumentException("Unknown node " + node.kind());
        };
        open(operator, Bench.EVENTS, KEYS, STATES.get(node.kind()), inputs);
    }

    private static StreamOperator<Event> window(Scenario.Node node) {
        var assigner = Windowing.assigner(node.windows());
        var builder = new WindowOperatorBuilder<>(
                assigner, EventTimeTrigger.create(), new ExecutionConfig(), Event.TYPE, Event.KEY, Types.STRING);
        builder.allowedLateness(Duration.ofMillis(node.lateness()));
        builder.sideOutputLateData(Timeouts.LATE);
        return builder.aggregate(
                new Windowing.CountAndSum(), new Windowing.Describe(), TypeInformation.of(long[].class));
    }

    @Override
    Event toRow(Event event) {
        return event;
    }

    @Override
    Event toEvent(StreamRecord<Event> record) {
        record.getValue().time = record.getTimestamp();
        return record.getValue();
    }

    /** Tidemark counts the timers of a process function as state. */
    @Override
    int stateSize() {
        int userTimers = kind.equals("process") ? timers.numEventTimeTimers() + timers.numProcessingTimeTimers() : 0;
        return super.stateSize() + userTimers;
    }

    @Override
    void order(List<StreamRecord<Event>> records, boolean onRecord) {
        // One record's pairs come in the order of a hash map, which depends on the state backend.
        if (kind.equals("interval-join")) records.sort(Comparator.comparingLong(record -> record.getValue().pairTime));
    }

    @Override
    void onRows(List<Event> rows, boolean onRecord) {
        if (!reportsFirings) return;
        for (Event row : rows) {
            firings.add(new Object[] {row.key, row.start, row.end, bench.clock.now, onRecord, row.count, row.value});
        }
    }

    @Override
    void reportFirings() {
        // Two operators are two tasks, with no order between them within a millisecond. The earlier node comes first.
        bench.answer.firings.addAll(firings);
        bench.answer.firings.sort(Comparator.comparingLong(firing -> (long) firing[3]));
        for (Object[] firing : firings) {
            boolean late = (boolean) firing[4];
            if (!late && meter.fired.contains(windowOf(firing))) bench.answer.firedAgain.add(Arrays.copyOf(firing, 4));
        }
        for (Object[] firing : firings) meter.fired.add(windowOf(firing));
    }

    private static List<Object> windowOf(Object[] firing) {
        return List.of(firing[0], firing[1], firing[2]);
    }

    /** Of a window operator, when the scenario is over. */
    void reportPending() throws Exception {
        for (Event row : flush()) {
            bench.answer.pending.add(new Object[] {row.key, row.start, row.end, row.count, row.value});
        }
    }
}
