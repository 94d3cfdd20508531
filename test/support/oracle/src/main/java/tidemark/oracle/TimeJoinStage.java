package tidemark.oracle;

import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import org.apache.flink.api.java.tuple.Tuple2;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.table.data.RowData;
import org.apache.flink.table.runtime.operators.join.FlinkJoinType;
import org.apache.flink.table.runtime.operators.join.KeyedCoProcessOperatorWithWatermarkDelay;
import org.apache.flink.table.runtime.operators.join.interval.IntervalJoinFunction;
import org.apache.flink.table.runtime.operators.join.interval.RowTimeIntervalJoin;

/** Flink SQL's interval join, put together as StreamExecIntervalJoin does with the default settings. */
final class TimeJoinStage extends TableStage {
    private static final List<String> CACHES = List.of("IntervalJoinLeftCache", "IntervalJoinRightCache");

    private final boolean rightTime;

    TimeJoinStage(int id, Scenario.Node node, List<Wire> inputs, Bench bench) throws Exception {
        super(id, bench);
        rightTime = node.time().equals("right");
        var type = FlinkJoinType.valueOf(node.type().toUpperCase(Locale.ROOT));
        var function = new IntervalJoinFunction(new OnKeyAlone(), JOINED, new boolean[] {true});
        var join = new RowTimeIntervalJoin(type, node.lower(), node.upper(), 0, 0, ROW, ROW, function, TIME, TIME);
        var operator = new KeyedCoProcessOperatorWithWatermarkDelay<>(join, join.getMaxOutputDelay());
        open(operator, JOINED.toSerializer(), KEYS, CACHES, inputs);
    }

    @Override
    Event toEvent(StreamRecord<RowData> record) {
        Event left = emittedAt(record.getValue(), 0);
        Event right = emittedAt(record.getValue(), RIGHT);
        Event timed = left == null || (rightTime && right != null) ? right : left;
        return Event.joined(left, right, timed.time);
    }

    /** A cache is walked in the order of a hash map, which depends on the state backend. Here it is time order. */
    @Override
    void order(List<StreamRecord<RowData>> records, boolean onRecord) {
        // A timer's rows carry its time. If it is both caches' timer, Flink empties the right one first.
        Comparator<StreamRecord<RowData>> byStep = onRecord
                ? Comparator.comparingInt(record -> stepOnRecord(record.getValue()))
                : Comparator.<StreamRecord<RowData>>comparingLong(StreamRecord::getTimestamp)
                        .thenComparing(record -> record.getValue().isNullAt(RIGHT));
        records.sort(byStep.thenComparingLong(record -> sumOfTimes(record.getValue())));
    }

    /** Flink does not count what this join loses: a late row that it neither emits nor caches. */
    @Override
    void afterRecord(Event event, boolean late) {
        if (!late) return;
        boolean cached = state.values().stream().anyMatch(entry -> isLatest((RowData) ((Tuple2<?, ?>) entry).f0, 0));
        if (!cached && !emitted.get(latestNumber)) drop(event);
    }

    /** Pairs come first, then the rows that left the other cache unmatched, then the unmatched row itself. */
    private int stepOnRecord(RowData row) {
        if (!row.isNullAt(0) && !row.isNullAt(RIGHT)) return 0;
        return isLatest(row, 0) || isLatest(row, RIGHT) ? 2 : 1;
    }

    private static long sumOfTimes(RowData row) {
        return (row.isNullAt(TIME) ? 0 : row.getLong(TIME)) + (row.isNullAt(RIGHT) ? 0 : row.getLong(RIGHT + TIME));
    }
}
