package tidemark.oracle;

import java.util.BitSet;
import java.util.List;
import org.apache.flink.api.common.functions.AbstractRichFunction;
import org.apache.flink.table.data.GenericRowData;
import org.apache.flink.table.data.RowData;
import org.apache.flink.table.data.StringData;
import org.apache.flink.table.data.binary.BinaryRowData;
import org.apache.flink.table.data.writer.BinaryRowWriter;
import org.apache.flink.table.runtime.generated.GeneratedJoinCondition;
import org.apache.flink.table.runtime.generated.JoinCondition;
import org.apache.flink.table.runtime.typeutils.BinaryRowDataSerializer;
import org.apache.flink.table.runtime.typeutils.InternalTypeInfo;
import org.apache.flink.table.types.logical.BigIntType;
import org.apache.flink.table.types.logical.VarCharType;

/** An operator of Flink SQL. A row is an event's time, its number and its key. */
abstract class TableStage extends Stage<RowData> {
    static final int TIME = 0;
    static final int NUMBER = 1;
    static final int KEY = 2;
    /** Where the right side starts in a joined row. */
    static final int RIGHT = 3;

    static final InternalTypeInfo<RowData> ROW =
            InternalTypeInfo.ofFields(new BigIntType(), new BigIntType(), VarCharType.STRING_TYPE);
    static final InternalTypeInfo<RowData> JOINED = InternalTypeInfo.ofFields(
            new BigIntType(), new BigIntType(), VarCharType.STRING_TYPE,
            new BigIntType(), new BigIntType(), VarCharType.STRING_TYPE);
    static final Keys<RowData, BinaryRowData> KEYS = new Keys<>(TableStage::keyOf, new BinaryRowDataSerializer(1));

    /** By number. */
    private final List<Event> events;
    /** The numbers of the events that are in some row of the output. */
    final BitSet emitted = new BitSet();
    /** Of the event that this operator took last. */
    int latestNumber;

    TableStage(int id, Bench bench) {
        super(id, bench);
        events = bench.history.numbered;
    }

    @Override
    RowData toRow(Event event) {
        latestNumber = events.size();
        events.add(event);
        return GenericRowData.of(event.time, (long) latestNumber, StringData.fromString(event.key));
    }

    /** The event whose columns start at `first` in a row of the output, or null where an outer join padded them. */
    Event emittedAt(RowData row, int first) {
        if (row.isNullAt(first + NUMBER)) return null;
        int number = (int) row.getLong(first + NUMBER);
        emitted.set(number);
        return events.get(number);
    }

    boolean isLatest(RowData row, int first) {
        return !row.isNullAt(first + NUMBER) && row.getLong(first + NUMBER) == latestNumber;
    }

    private static BinaryRowData keyOf(RowData row) {
        BinaryRowData key = new BinaryRowData(1);
        BinaryRowWriter writer = new BinaryRowWriter(key);
        writer.writeString(0, row.getString(KEY));
        writer.complete();
        return key;
    }

    /** Spares each scenario the compiling of a condition that is always true. */
    static final class OnKeyAlone extends GeneratedJoinCondition {
        OnKeyAlone() {
            super("Always", "", new Object[0]);
        }

        @Override
        public JoinCondition newInstance(ClassLoader loader) {
            return new Always();
        }
    }

    private static final class Always extends AbstractRichFunction implements JoinCondition {
        @Override
        public boolean apply(RowData left, RowData right) {
            return true;
        }
    }
}
