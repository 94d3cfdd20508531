package tidemark.sql;

import org.apache.flink.api.connector.sink2.Sink;
import org.apache.flink.api.connector.sink2.SinkWriter;
import org.apache.flink.api.connector.sink2.WriterInitContext;
import org.apache.flink.table.connector.ChangelogMode;
import org.apache.flink.table.connector.sink.DynamicTableSink;
import org.apache.flink.table.connector.sink.SinkV2Provider;
import org.apache.flink.table.data.RowData;
import org.apache.flink.table.types.DataType;
import org.apache.flink.types.Row;

/** Takes the changes that the table's real connector would, and adds them to the answer. */
record TopicSink(ChangelogMode mode, DataType type) implements DynamicTableSink {
  @Override
  public ChangelogMode getChangelogMode(ChangelogMode requested) {
    return mode;
  }

  @Override
  public SinkRuntimeProvider getSinkRuntimeProvider(Context context) {
    return SinkV2Provider.of(new Writing(context.createDataStructureConverter(type)));
  }

  @Override
  public DynamicTableSink copy() {
    return this;
  }

  @Override
  public String asSummaryString() {
    return "topic";
  }

  private record Writing(DataStructureConverter converter) implements Sink<RowData>, SinkWriter<RowData> {
    @Override
    public SinkWriter<RowData> createWriter(WriterInitContext context) {
      return this;
    }

    @Override
    public void write(RowData row, SinkWriter.Context context) {
      QueryJob.emit((Row) converter.toExternal(row));
    }

    @Override
    public void flush(boolean endOfInput) {}

    @Override
    public void close() {}
  }
}
