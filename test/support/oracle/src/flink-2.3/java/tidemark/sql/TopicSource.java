package tidemark.sql;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.LongNode;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.flink.api.connector.source.Boundedness;
import org.apache.flink.api.connector.source.ReaderOutput;
import org.apache.flink.api.connector.source.SourceReader;
import org.apache.flink.api.connector.source.SourceReaderContext;
import org.apache.flink.api.connector.source.SplitEnumerator;
import org.apache.flink.api.connector.source.SplitEnumeratorContext;
import org.apache.flink.core.io.InputStatus;
import org.apache.flink.table.data.GenericRowData;
import org.apache.flink.table.data.RowData;
import org.apache.flink.table.types.logical.RowType;
import org.apache.flink.types.RowKind;
import tidemark.minicluster.PartitionedSource;

/** Reads a {@link Feed}. */
final class TopicSource extends PartitionedSource<RowData> {
  /** How many readers have not yet been told their partitions. */
  static final AtomicInteger UNASSIGNED_READERS = new AtomicInteger();

  private final int scan;
  private final RowKind usualKind;
  private final RowType type;
  private final List<String> metadata;

  TopicSource(int partitions, int scan, RowKind usualKind, RowType type, List<String> metadata) {
    super(partitions);
    this.scan = scan;
    this.usualKind = usualKind;
    this.type = type;
    this.metadata = metadata;
  }

  private RowData rowOf(JsonNode record, long offset) {
    RowKind kind = record.has("kind") ? Values.kind(record.get("kind").asText()) : usualKind;
    var row = new GenericRowData(kind, type.getFieldCount());
    int physical = row.getArity() - metadata.size();
    for (int field = 0; field < row.getArity(); field++) {
      JsonNode value;
      if (field < physical) value = record.get("value").path(type.getFieldNames().get(field));
      else if (metadata.get(field - physical).equals("offset")) value = LongNode.valueOf(offset);
      else value = record.get(metadata.get(field - physical));
      row.setField(field, Values.internal(value, type.getTypeAt(field)));
    }
    return row;
  }

  @Override
  public Boundedness getBoundedness() {
    return Boundedness.CONTINUOUS_UNBOUNDED;
  }

  /** As with Kafka, restored readers have their partitions from their own state, so there are none left to deal. */
  @Override
  public SplitEnumerator<Partition, Partition> restoreEnumerator(
      SplitEnumeratorContext<Partition> context, Partition state) {
    return new TopicSource(0, scan, usualKind, type, metadata).createEnumerator(context);
  }

  @Override
  public SourceReader<RowData, Partition> createReader(SourceReaderContext context) {
    Feed feed = Feed.scans().get(scan);
    List<Partition> assigned = new ArrayList<>();
    UNASSIGNED_READERS.incrementAndGet();
    return new SourceReader<>() {
      @Override
      public InputStatus pollNext(ReaderOutput<RowData> output) {
        for (Partition partition : assigned) {
          JsonNode record = feed.partition(partition.number()).poll();
          if (record == null) continue;
          RowData row = rowOf(record, feed.offsets[partition.number()]++);
          output.createOutputForSplit(partition.splitId()).collect(row, record.get("timestamp").asLong());
        }
        return feed.ended ? InputStatus.END_OF_INPUT : InputStatus.NOTHING_AVAILABLE;
      }

      /** The stepper says when to read. */
      @Override
      public CompletableFuture<Void> isAvailable() {
        return new CompletableFuture<>();
      }

      @Override
      public void notifyNoMoreSplits() {
        UNASSIGNED_READERS.decrementAndGet();
      }

      @Override
      public List<Partition> snapshotState(long checkpoint) {
        return List.copyOf(assigned);
      }

      @Override
      public void addSplits(List<Partition> splits) {
        assigned.addAll(splits);
      }

      @Override
      public void start() {}

      @Override
      public void close() {}
    };
  }
}
