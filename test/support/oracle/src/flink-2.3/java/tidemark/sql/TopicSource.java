package tidemark.sql;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.LongNode;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.apache.flink.api.connector.source.Boundedness;
import org.apache.flink.api.connector.source.ReaderOutput;
import org.apache.flink.api.connector.source.SourceReader;
import org.apache.flink.api.connector.source.SourceReaderContext;
import org.apache.flink.core.io.InputStatus;
import org.apache.flink.table.data.GenericRowData;
import org.apache.flink.table.data.RowData;
import org.apache.flink.table.types.logical.RowType;
import org.apache.flink.types.RowKind;
import tidemark.minicluster.PartitionedSource;

/** Reads a {@link Feed}. */
final class TopicSource extends PartitionedSource<RowData> {
  private final String table;
  private final int scan;
  private final RowKind usualKind;
  private final RowType type;
  private final List<String> metadata;

  TopicSource(String table, int scan, RowKind usualKind, RowType type, List<String> metadata) {
    super(Feed.partitions);
    this.table = table;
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

  @Override
  public SourceReader<RowData, Partition> createReader(SourceReaderContext context) {
    Feed feed = Feed.of(table).get(scan);
    long[] offsets = new long[Feed.partitions];
    var assigned = new CompletableFuture<Void>();
    return new SourceReader<>() {
      @Override
      public InputStatus pollNext(ReaderOutput<RowData> output) {
        if (!assigned.isDone()) return InputStatus.NOTHING_AVAILABLE;
        return feed.poll(record -> {
          int partition = record.get("partition").asInt();
          output.createOutputForSplit(new Partition(partition).splitId())
              .collect(rowOf(record, offsets[partition]++), record.get("timestamp").asLong());
        });
      }

      @Override
      public CompletableFuture<Void> isAvailable() {
        return assigned.isDone() ? feed.available() : assigned;
      }

      @Override
      public void notifyNoMoreSplits() {
        assigned.complete(null);
      }

      @Override
      public List<Partition> snapshotState(long checkpoint) {
        return List.of();
      }

      @Override
      public void addSplits(List<Partition> splits) {}

      @Override
      public void start() {}

      @Override
      public void close() {}
    };
  }
}
