package tidemark.oracle;

import java.lang.reflect.Field;
import java.util.List;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.runtime.io.network.api.StopMode;
import org.apache.flink.runtime.jobgraph.OperatorID;
import org.apache.flink.runtime.operators.coordination.OperatorEvent;
import org.apache.flink.runtime.operators.coordination.OperatorEventDispatcher;
import org.apache.flink.runtime.operators.coordination.OperatorEventGateway;
import org.apache.flink.runtime.operators.coordination.OperatorEventHandler;
import org.apache.flink.runtime.source.event.AddSplitEvent;
import org.apache.flink.streaming.api.operators.SourceOperator;
import org.apache.flink.streaming.api.operators.SourceOperatorFactory;
import org.apache.flink.streaming.api.operators.StreamOperator;
import org.apache.flink.streaming.api.operators.StreamOperatorParameters;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.runtime.io.DataInputStatus;
import org.apache.flink.streaming.runtime.io.PushingAsyncDataInput;
import org.apache.flink.streaming.runtime.watermarkstatus.WatermarkStatus;
import org.apache.flink.streaming.util.AbstractStreamOperatorTestHarness;

/** One of Flink's SourceOperators, and what its task does with it. */
final class SourceSubtask {
    final Fetcher fetcher;
    final AbstractStreamOperatorTestHarness<Event> harness;
    boolean finished;

    private final Latest latest = new Latest();
    private final ManualClock.Service time;
    private final SourceOperator<Event, ?> operator;
    private final Field mode;
    private final Wire.Receiver downstream;
    private final PushingAsyncDataInput.DataOutput<Event> output;
    private final SplitWatch splits;
    private boolean waking;

    @SuppressWarnings("unchecked")
    SourceSubtask(int id, Scenario.Node node, int index, Wire wire, OperatorEventGateway coordinator, Bench bench)
            throws Exception {
        latest.subject = bench.subject(id + "/subtask " + index);
        time = bench.clock.new Service(ManualClock.Phase.SOURCE_EMIT, this::note);
        ScriptedSource source = new ScriptedSource(this::note);
        fetcher = source.fetcher;
        var factory = new Factory(source, Strategies.of(node.strategy()), coordinator);
        var restored = bench.history.latest.operatorStateOf(id, index, wire.channels);
        harness = bench.open(factory, Bench.EVENTS, time, node.strategy(), null, restored);
        operator = (SourceOperator<Event, ?>) harness.getOperator();
        mode = Fields.find(operator, "operatingMode");
        downstream = (element, channel) -> {
            latest.see(element);
            // A source wakes only by raising its watermark. That is one change, which is noted before either goes on.
            if (WatermarkStatus.ACTIVE.equals(element)) {
                waking = true;
                return;
            }
            latest.note(waiting());
            if (waking) wire.send(WatermarkStatus.ACTIVE, index);
            waking = false;
            wire.send(element, index);
        };
        output = Wire.into(downstream, index);

        // The first poll creates the outputs of restored splits, and starts the reports to the coordinator.
        time.phase = ManualClock.Phase.REPORT;
        operator.emitNext(output);
        splits = new SplitWatch(id, operator, bench);
    }

    void assign(Split split) throws Exception {
        handle(new AddSplitEvent<>(List.of(split), new Split.Serializer()));
    }

    /** Returns whether Flink took the fetch. */
    boolean offer(Split split, List<Fetcher.Fetched> records, boolean last) throws Exception {
        if (fetcher.paused.contains(split.splitId())) return false;
        fetcher.put(split, records, last);
        poll();
        return !fetcher.retract();
    }

    /** Polls as StreamTask does, until the operator has nothing more or has reached the end of its data. */
    void poll() throws Exception {
        if (finished) return;
        DataInputStatus status;
        do {
            status = operator.emitNext(output);
            note();
        } while (status == DataInputStatus.MORE_AVAILABLE);
        if (status != DataInputStatus.END_OF_DATA) return;
        endData();
        // This poll tells the coordinator that the subtask no longer holds its group back.
        operator.emitNext(output);
        downstream.receive(Wire.END, 0);
    }

    void handle(OperatorEvent event) throws Exception {
        operator.handleOperatorEvent(event);
        note();
    }

    void drain() throws Exception {
        if (finished) return;
        operator.stop(StopMode.DRAIN);
        endData();
    }

    /**
     * The final watermark is the task's to send, not the operator's. The task's RecordWriterOutput or ChainingOutput
     * discards it while idle, which a whole job checks.
     */
    private void endData() throws Exception {
        finished = true;
        if (!latest.idle) output.emitWatermark(Watermark.MAX_WATERMARK);
        time.stop();
        operator.finish();
        note();
    }

    private boolean waiting() throws IllegalAccessException {
        return mode.get(operator).toString().equals("WAITING_FOR_ALIGNMENT");
    }

    private void note() throws ReflectiveOperationException {
        boolean waiting = waiting();
        latest.note(waiting);
        splits.note(split -> waiting || fetcher.paused.contains(split));
    }

    /** Flink's factory, but the operator's events reach the coordinator. The harness would discard them. */
    private static final class Factory extends SourceOperatorFactory<Event> implements OperatorEventDispatcher {
        private final transient OperatorEventGateway coordinator;

        Factory(ScriptedSource source, WatermarkStrategy<Event> strategy, OperatorEventGateway coordinator) {
            super(source, strategy);
            this.coordinator = coordinator;
        }

        @Override
        public <T extends StreamOperator<Event>> T createStreamOperator(StreamOperatorParameters<Event> given) {
            return super.createStreamOperator(new StreamOperatorParameters<>(
                    given.getContainingTask(),
                    given.getStreamConfig(),
                    given.getOutput(),
                    given::getProcessingTimeService,
                    this,
                    given.getMailboxExecutor()));
        }

        @Override
        public OperatorEventGateway getOperatorEventGateway(OperatorID operator) {
            return coordinator;
        }

        @Override
        public void registerEventHandler(OperatorID operator, OperatorEventHandler handler) {}
    }
}
