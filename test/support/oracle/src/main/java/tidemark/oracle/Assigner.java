package tidemark.oracle;

import java.util.ArrayList;
import java.util.List;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.runtime.operators.TimestampsAndWatermarksOperator;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.streaming.runtime.watermarkstatus.WatermarkStatus;
import org.apache.flink.streaming.util.AbstractStreamOperatorTestHarness;

/** One of Flink's TimestampsAndWatermarksOperators. */
final class Assigner implements Wire.Receiver {
    final AbstractStreamOperatorTestHarness<Event> harness;
    private final Latest latest = new Latest();
    private final Wire wire;
    private final int index;
    private final ManualClock.Service time;
    private boolean finished;

    /** Adds the subtasks to `all`. A sender with as many subtasks forwards to them, and any other rebalances. */
    static Wire connect(Wire input, int id, int source, Bench bench, List<Assigner> all) throws Exception {
        Scenario.Node node = bench.history.scenario.nodes().get(id);
        Wire wire = new Wire(node.parallelism() > 0 ? node.parallelism() : defaultParallelism(input));
        // Each subtask's own input: the channels that reach it.
        Wire gate = new Wire(input.senders.stream().map(count -> count == wire.channels ? 1 : count).toList());
        boolean chained = input.senders.equals(wire.senders);
        List<Wire.Receiver> subtasks = new ArrayList<>();
        for (int index = 0; index < wire.channels; index++) {
            var restored = bench.history.latest.operatorStateOf(id, index, wire.channels);
            Assigner subtask = new Assigner(node, index, wire, source, restored, bench);
            all.add(subtask);
            subtasks.add(chained ? subtask : gate.valve(subtask));
        }
        List<Wire.Receiver> edges = new ArrayList<>();
        int slots = 0;
        for (int count : input.senders) {
            boolean forward = count == wire.channels;
            for (int index = 0; index < count; index++) {
                edges.add(forward ? edge(List.of(subtasks.get(index)), slots) : edge(subtasks, slots + index));
            }
            slots += forward ? 1 : count;
        }
        input.receivers.add((element, channel) -> edges.get(channel).receive(element, channel));
        return wire;
    }

    /** Deals records to the targets in turn, and sends all else to each. */
    private static Wire.Receiver edge(List<Wire.Receiver> targets, int slot) {
        int[] dealt = {0};
        return (element, channel) -> {
            if (element instanceof Event) targets.get(dealt[0]++ % targets.size()).receive(element, slot);
            else for (Wire.Receiver target : targets) target.receive(element, slot);
        };
    }

    /** Asks the DataStream API. */
    private static int defaultParallelism(Wire input) {
        var environment = new StreamExecutionEnvironment();
        return input.senders.stream()
                .<DataStream<Long>>map(count -> environment.fromSequence(0, 0).setParallelism(count))
                .reduce(DataStream::union)
                .orElseThrow()
                .assignTimestampsAndWatermarks(WatermarkStrategy.noWatermarks())
                .getParallelism();
    }

    private Assigner(Scenario.Node node, int index, Wire wire, int source, OperatorSubtaskState restored, Bench bench)
            throws Exception {
        this.wire = wire;
        this.index = index;
        latest.subject = bench.subject(source + "/subtask " + index);
        time = bench.clock.new Service(ManualClock.Phase.ASSIGNER_EMIT, this::forward);
        var factory = Versioned.assigner(Strategies.of(node.strategy()));
        harness = bench.open(factory, Bench.EVENTS, time, node.strategy(), null, restored);
    }

    @Override
    public void receive(Object element, int channel) throws Exception {
        if (element == Wire.END) {
            finish();
            wire.send(Wire.END, index);
            return;
        }
        var operator = (TimestampsAndWatermarksOperator<Event>) harness.getOperator();
        if (element instanceof Event event) operator.processElement(new StreamRecord<>(event, event.time));
        else if (element instanceof Watermark watermark) operator.processWatermark(watermark);
        else operator.processWatermarkStatus((WatermarkStatus) element);
        forward();
    }

    void finish() throws Exception {
        if (finished) return;
        finished = true;
        time.stop();
        harness.getOperator().finish();
        forward();
    }

    private void forward() throws Exception {
        for (Object element; (element = harness.getOutput().poll()) != null; ) {
            latest.see(element);
            // Waking by raising the watermark is one change and not two.
            boolean waking = WatermarkStatus.ACTIVE.equals(element) && harness.getOutput().peek() instanceof Watermark;
            if (waking) latest.see(harness.getOutput().peek());
            latest.note(false);
            wire.send(element instanceof StreamRecord<?> record ? record.getValue() : element, index);
        }
    }
}
