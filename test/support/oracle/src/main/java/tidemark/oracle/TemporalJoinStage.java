package tidemark.oracle;

import java.util.List;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.table.data.RowData;
import org.apache.flink.table.runtime.operators.join.temporal.TemporalRowTimeJoinOperator;

/** Flink SQL's join FOR SYSTEM_TIME AS OF. */
final class TemporalJoinStage extends TableStage {
    TemporalJoinStage(int id, Scenario.Node node, List<Wire> inputs, Bench bench) throws Exception {
        super(id, bench);
        var operator = new TemporalRowTimeJoinOperator(ROW, ROW, new OnKeyAlone(), TIME, TIME, 0, 0, node.outer());
        open(operator, JOINED.toSerializer(), KEYS, List.of("left", "right"), inputs);
    }

    @Override
    Event toEvent(StreamRecord<RowData> record) {
        Event left = emittedAt(record.getValue(), 0);
        return Event.joined(left, emittedAt(record.getValue(), RIGHT), left.time);
    }
}
