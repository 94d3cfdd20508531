package tidemark.oracle;

import java.util.List;
import java.util.Map;
import org.apache.flink.api.connector.source.Boundedness;
import org.apache.flink.api.connector.source.Source;
import org.apache.flink.api.connector.source.SourceOutput;
import org.apache.flink.api.connector.source.SourceReader;
import org.apache.flink.api.connector.source.SourceReaderContext;
import org.apache.flink.api.connector.source.SplitEnumerator;
import org.apache.flink.api.connector.source.SplitEnumeratorContext;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.connector.base.source.reader.SourceReaderBase;
import org.apache.flink.core.io.SimpleVersionedSerializer;
import org.apache.flink.util.function.ThrowingRunnable;

/** A source of one subtask. Like Kafka's, its reader is a SourceReaderBase, which snapshots and releases the splits. */
final class ScriptedSource implements Source<Event, Split, Void> {
    final transient Fetcher fetcher = new Fetcher();
    private final transient ThrowingRunnable<Exception> afterRecord;

    ScriptedSource(ThrowingRunnable<Exception> afterRecord) {
        this.afterRecord = afterRecord;
    }

    @Override
    public SourceReader<Event, Split> createReader(SourceReaderContext context) {
        return new SourceReaderBase<Fetcher.Fetched, Event, Split, Split>(
                fetcher, this::emit, new Configuration(), context) {
            @Override
            protected void onSplitFinished(Map<String, Split> finished) {
                fetcher.removeSplits(List.copyOf(finished.values()));
            }

            @Override
            protected Split initializedState(Split split) {
                return split;
            }

            @Override
            protected Split toSplitType(String id, Split split) {
                return new Split(id, split.partition, split.position);
            }
        };
    }

    private void emit(Fetcher.Fetched record, SourceOutput<Event> output, Split split) throws Exception {
        output.collect(record.event(), record.event().time);
        split.position = record.position() + 1;
        afterRecord.run();
    }

    @Override
    public Boundedness getBoundedness() {
        return Boundedness.CONTINUOUS_UNBOUNDED;
    }

    @Override
    public SimpleVersionedSerializer<Split> getSplitSerializer() {
        return new Split.Serializer();
    }

    @Override
    public SplitEnumerator<Split, Void> createEnumerator(SplitEnumeratorContext<Split> context) {
        throw new UnsupportedOperationException("The scenario assigns the splits.");
    }

    @Override
    public SplitEnumerator<Split, Void> restoreEnumerator(SplitEnumeratorContext<Split> context, Void checkpoint) {
        return createEnumerator(context);
    }

    @Override
    public SimpleVersionedSerializer<Void> getEnumeratorCheckpointSerializer() {
        throw new UnsupportedOperationException("The scenario keeps the enumerator's state.");
    }
}
