package tidemark.oracle;

import java.util.ArrayList;
import java.util.List;
import org.apache.flink.api.common.serialization.SerializerConfigImpl;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.apache.flink.runtime.io.disk.iomanager.IOManager;
import org.apache.flink.runtime.io.disk.iomanager.IOManagerAsync;
import org.apache.flink.runtime.memory.MemoryManager;
import org.apache.flink.runtime.memory.MemoryManagerBuilder;
import org.apache.flink.runtime.operators.coordination.CoordinatorStore;
import org.apache.flink.runtime.operators.coordination.CoordinatorStoreImpl;
import org.apache.flink.runtime.operators.testutils.MockEnvironment;
import org.apache.flink.runtime.operators.testutils.MockEnvironmentBuilder;
import org.apache.flink.runtime.util.TestingTaskManagerRuntimeInfo;
import org.apache.flink.streaming.api.operators.StreamOperatorFactory;
import org.apache.flink.streaming.runtime.tasks.ProcessingTimeService;
import org.apache.flink.streaming.util.AbstractStreamOperatorTestHarness;

/** What the operators of one job share. It opens each in Flink's test harness, and closes them all. */
final class Bench implements AutoCloseable {
    static final TypeSerializer<Event> EVENTS = Event.TYPE.createSerializer(new SerializerConfigImpl());

    // No operator here uses either, and starting them anew would be most of a scenario's cost.
    static final IOManager IO = new IOManagerAsync();
    private static final MemoryManager MEMORY = MemoryManagerBuilder.newBuilder().build();

    final ManualClock clock;
    final Answer answer;
    final History history;
    final CoordinatorStore alignmentGroups = new CoordinatorStoreImpl();
    private final List<AutoCloseable> opened = new ArrayList<>();

    Bench(History history) {
        this.history = history;
        clock = history.clock;
        answer = history.answer;
    }

    Answer.Subject subject(String name) {
        return answer.subject(name, clock);
    }

    /** With keys, which serve both inputs, the operator has keyed state. `restored` is null for a fresh start. */
    <T> AbstractStreamOperatorTestHarness<T> open(
            StreamOperatorFactory<T> factory,
            TypeSerializer<T> output,
            ProcessingTimeService time,
            Scenario.Strategy strategy,
            Keys<T, ?> keys,
            OperatorSubtaskState restored) throws Exception {
        Configuration configuration = new Configuration();
        if (strategy != null && strategy.alignment() != null) {
            configuration.setString(
                    "pipeline.watermark-alignment.buffer-size", String.valueOf(strategy.alignment().bufferSize()));
        }
        MockEnvironment environment = new MockEnvironmentBuilder()
                .setIOManager(IO)
                .setMemoryManager(MEMORY)
                .setTaskManagerRuntimeInfo(new TestingTaskManagerRuntimeInfo(configuration))
                .build();
        var harness = new AbstractStreamOperatorTestHarness<>(factory, environment);
        if (strategy != null) harness.getExecutionConfig().setAutoWatermarkInterval(strategy.interval());
        if (keys != null) {
            var config = harness.getStreamConfig();
            config.setStatePartitioner(0, keys.selector());
            config.setStatePartitioner(1, keys.selector());
            config.setStateKeySerializer(keys.serializer());
            config.serializeAllConfigs();
        }
        harness.setup(output);
        // Each harness has a clock of its own, which cannot be set without firing its timers.
        Fields.write(harness.getOperator(), "processingTimeService", time);
        if (restored != null) harness.initializeState(restored);
        harness.open();
        opened.add(harness);
        return harness;
    }

    /** What an operator does when a checkpoint's barrier reaches it. */
    OperatorSubtaskState snapshot(AbstractStreamOperatorTestHarness<?> harness) throws Exception {
        long checkpoint = clock.relativeTimeMillis();
        harness.prepareSnapshotPreBarrier(checkpoint);
        return harness.snapshot(checkpoint, clock.now);
    }

    @Override
    public void close() throws Exception {
        for (AutoCloseable harness : opened) harness.close();
    }
}
