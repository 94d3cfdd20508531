package tidemark.oracle;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.apache.flink.streaming.api.operators.InternalTimerServiceImpl;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.api.operators.SimpleOperatorFactory;
import org.apache.flink.streaming.api.operators.StreamOperator;
import org.apache.flink.streaming.api.operators.TwoInputStreamOperator;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.streaming.runtime.watermarkstatus.WatermarkStatus;
import org.apache.flink.streaming.util.AbstractStreamOperatorTestHarness;

/** A keyed Flink operator over rows of type T, with a valve before each input. */
abstract class Stage<T> {
    final Wire wire = new Wire(1);
    /** The operator's own watermark, which is not always the one that it sends on. */
    final Latest latest = new Latest();
    final Bench bench;
    final Meter meter;
    HeapState state;
    InternalTimerServiceImpl<?, ?> timers;
    private final int id;
    private ManualClock.Service time;
    private int openInputs;
    private AbstractStreamOperatorTestHarness<T> harness;

    Stage(int id, Bench bench) {
        this.id = id;
        meter = bench.history.meter(id);
        this.bench = bench;
        meter.own = latest;
    }

    abstract T toRow(Event event);

    abstract Event toEvent(StreamRecord<T> record);

    int stateSize() {
        return state.values().size();
    }

    /** Sorts what one call made, where Flink leaves its order open. */
    void order(List<StreamRecord<T>> records, boolean onRecord) {}

    /** Sees the rows that one call made, before they go on. */
    void onRows(List<Event> rows, boolean onRecord) {}

    /** Called once the operator has dealt with a record. A late one was at or behind its watermark. */
    void afterRecord(Event event, boolean late) {}

    /** Called when the job stops. */
    void reportFirings() {}

    /** `states` names those that hold the operator's rows or accumulators. */
    void open(
            StreamOperator<T> operator, TypeSerializer<T> output, Keys<T, ?> keys, List<String> states, List<Wire> inputs)
            throws Exception {
        time = bench.clock.new Service(ManualClock.Phase.OPERATOR, () -> forward(false));
        var restored = bench.history.latest.keyedStateOf(id);
        harness = bench.open(SimpleOperatorFactory.of(operator), output, time, null, keys, restored);
        state = new HeapState(harness.getOperator(), states);
        var services = (Map<?, ?>) Fields.read(harness.getOperator(), "timeServiceManager", "timerServices");
        timers = (InternalTimerServiceImpl<?, ?>) services.values().iterator().next();
        meter.noteState(stateSize());
        openInputs = inputs.size();
        for (int index = 0; index < inputs.size(); index++) {
            int side = index;
            Wire input = inputs.get(side);
            input.receivers.add(input.valve((element, channel) -> receive(element, side)));
        }
    }

    OperatorSubtaskState snapshot() throws Exception {
        return bench.snapshot(harness);
    }

    void drop(Event event) {
        meter.dropped++;
        bench.answer.drop(event);
    }

    /** The rows that the final watermark would release. They go nowhere. */
    List<Event> flush() throws Exception {
        harness.getOperator().processWatermark(Watermark.MAX_WATERMARK);
        return takeRows(false);
    }

    private void receive(Object element, int side) throws Exception {
        if (element == Wire.END) {
            endInput();
            return;
        }
        process(element, side);
        forward(element instanceof Event);
        if (element instanceof Event event) {
            boolean late = event.time <= timers.currentWatermark();
            if (late) meter.late++;
            afterRecord(event, late);
        }
    }

    private void endInput() throws Exception {
        if (--openInputs > 0) return;
        time.stop();
        wire.send(Wire.END, 0);
    }

    @SuppressWarnings("unchecked")
    private void process(Object element, int side) throws Exception {
        var operator = harness.getOperator();
        var record = element instanceof Event event ? new StreamRecord<>(toRow(event), event.time) : null;
        if (record != null && side == 0) operator.setKeyContextElement1(record);
        if (record != null && side == 1) operator.setKeyContextElement2(record);
        if (!(operator instanceof TwoInputStreamOperator)) {
            if (record != null) ((OneInputStreamOperator<T, T>) operator).processElement(record);
            else if (element instanceof Watermark watermark) operator.processWatermark(watermark);
            else operator.processWatermarkStatus((WatermarkStatus) element);
        } else if (side == 0) {
            if (record != null) ((TwoInputStreamOperator<T, T, T>) operator).processElement1(record);
            else if (element instanceof Watermark watermark) operator.processWatermark1(watermark);
            else operator.processWatermarkStatus1((WatermarkStatus) element);
        } else {
            if (record != null) ((TwoInputStreamOperator<T, T, T>) operator).processElement2(record);
            else if (element instanceof Watermark watermark) operator.processWatermark2(watermark);
            else operator.processWatermarkStatus2((WatermarkStatus) element);
        }
    }

    private void forward(boolean onRecord) throws Exception {
        meter.noteState(stateSize());
        Queue<StreamRecord<Event>> late = harness.getSideOutput(Timeouts.LATE);
        while (late != null && !late.isEmpty()) drop(late.poll().getValue());
        while (!harness.getOutput().isEmpty()) {
            List<Event> rows = takeRows(onRecord);
            onRows(rows, onRecord);
            for (Event row : rows) wire.send(row, 0);
            Object element = harness.getOutput().poll();
            if (element == null) return;
            latest.see(element instanceof Watermark ? new Watermark(timers.currentWatermark()) : element);
            latest.note(false);
            wire.send(element, 0);
        }
    }

    @SuppressWarnings("unchecked")
    private List<Event> takeRows(boolean onRecord) {
        List<StreamRecord<T>> records = new ArrayList<>();
        while (harness.getOutput().peek() instanceof StreamRecord) {
            records.add((StreamRecord<T>) harness.getOutput().poll());
        }
        order(records, onRecord);
        return records.stream().map(this::toEvent).toList();
    }
}
