package tidemark.oracle;

import java.util.List;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.table.data.RowData;
import org.apache.flink.table.runtime.operators.sort.RowTimeSortOperator;

/** Flink SQL's ORDER BY a time attribute. */
final class SortStage extends TableStage {
    SortStage(int id, List<Wire> inputs, Bench bench) throws Exception {
        super(id, bench);
        open(new RowTimeSortOperator(ROW, TIME, null), ROW.toSerializer(), KEYS, List.of("dataState"), inputs);
    }

    @Override
    Event toEvent(StreamRecord<RowData> record) {
        return emittedAt(record.getValue(), 0);
    }

    /** The sort has no side output. It dropped a row that it does not hold. */
    @Override
    void afterRecord(Event event, boolean late) {
        if (state.values().stream().noneMatch(row -> isLatest((RowData) row, 0))) drop(event);
    }
}
